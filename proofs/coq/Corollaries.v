(** * The theorem is not vacuous

    Its hypotheses can be met, and it implies plain facts about eigenvalues. *)
From Coq Require Import BinInt.
From mathcomp Require Import all_ssreflect all_algebra algC.
From Certeig Require Import OnZ.

(** ** The hypotheses can be met *)

(** The algebraic numbers are a field of the kind that [certified] speaks of. *)
Definition algebraic_numbers := [numClosedFieldType of algC].

Theorem algebraic_numbers_archimedean : archimedean algebraic_numbers.
Proof. by move=> x /truncC_itv/andP[_ below]; exists (truncC x).+1. Qed.

Section Corollaries.
Variables (C : numClosedFieldType) (T : integers) (n : nat).
Local Notation val := (@value C T).
Implicit Types (A B : 'M[C]_n) (ball : input T) (d : disc T).

(** Every matrix has a list of eigenvalues, and it holds just the numbers that have an eigenvector. *)
Theorem eigenvalues_are_eigenvalues A :
  exists2 s, eigenvalues A s & forall z, z \in s <-> exists v, eigenpair A z v.
Proof. by have [s As] := eigenvalues_exist A; exists s => // z; apply: mem_eigenvalues. Qed.

(** There is a function between the sine and the tangent. *)
Theorem sine_is_between : between_sine_and_tangent (@sine C n).
Proof.
move=> u v /fro_gt0 u0 /fro_gt0 v0; split=> //; apply: ler_pimulr; last first.
  by rewrite ler_pdivr_mulr ?mulr_gt0 // mul1r dot_le.
by apply: sine_ge0; apply: contraTneq u0 => ->; rewrite fro0 ltxx.
Qed.

(** The midpoint is a member of a ball whose radii are not negative. *)
Theorem midpoint_is_member ball : 0 <= val (norm_radius ball) ->
    (forall i j, 0 <= val (re (entry (radii ball) i j)) /\ 0 <= val (im (entry (radii ball) i j))) ->
  member ball (matrix_value C n n (midpoint ball)).
Proof.
move=> norm0 radii0; exists (matrix_value C n n (midpoint ball)), 0; split=> [||i j]; rewrite ?addr0 //.
  by apply: norm2_fro; rewrite fro0.
by rewrite mxE /= subrr !raddf0 normr0.
Qed.

Corollary exact_is_member rows : member (@Input T rows [::] Zero) (matrix_value C n n rows).
Proof. by apply: (@midpoint_is_member (Input rows [::] Zero)) => [|i j]; rewrite /entry ?nth_nil. Qed.

(** ** Plain consequences *)

Lemma disc_eigenpair A discs d : claim_holds A (Spectrum discs) -> List.In d discs -> (0 < disc_count d)%N ->
  exists z v, eigenpair A z v /\ `|z - complex_value C (centre d)| <= val (radius d).
Proof.
have [s As] := eigenvalues_exist A; move=> /(_ s As)[_ _ each] /each[<- _ _ _].
by rewrite size_filter -has_count => /hasP[z /(mem_eigenvalues _ As)[v pair] near]; exists z, v.
Qed.

Variable claims : seq (claim T).
Hypothesis archi : archimedean C.

(** A has an eigenvalue within the radius of the centre of each disc. *)
Corollary eigenvalue_near_centre ball A discs d :
    certified (Problem n ball None) claims -> List.In (Spectrum discs) claims -> member ball A ->
    List.In d discs -> (0 < disc_count d)%N ->
  exists z (v : 'cV_n), [/\ v != 0, A *m v = z *: v & `|z - complex_value C (centre d)| <= val (radius d)].
Proof.
move=> /(_ C archi) theorem /theorem/[apply] holds listed wide.
by have [z [v [[v0 Av] near]]] := disc_eigenpair holds listed wide; exists z, v.
Qed.

(** So has the pencil Av = zBv. *)
Corollary pencil_eigenvalue_near_centre a b A B discs d :
    certified (Problem n a (Some b)) claims -> List.In (Spectrum discs) claims -> member a A -> member b B ->
    List.In d discs -> (0 < disc_count d)%N ->
  exists z (v : 'cV_n), [/\ v != 0, A *m v = z *: (B *m v) &
    `|z - complex_value C (centre d)| <= val (radius d)].
Proof.
move=> /(_ C archi) theorem /theorem/[apply]/[apply]-[Bu holds] listed wide.
have [z [v [[v0 Av] near]]] := disc_eigenpair holds listed wide; exists z, v; split=> //.
by rewrite scalemxAr -Av -mulmxA mulKVmx.
Qed.

(** No eigenvalue is missed. *)
Corollary eigenvalue_in_some_disc ball A discs z (v : 'cV_n) :
    certified (Problem n ball None) claims -> List.In (Spectrum discs) claims -> member ball A ->
    v != 0 -> A *m v = z *: v ->
  exists2 d, List.In d discs & `|z - complex_value C (centre d)| <= val (radius d).
Proof.
move=> /(_ C archi) theorem /theorem/[apply] holds v0 Av; have [s As] := eigenvalues_exist A.
by have [_ covered _] := holds s As; apply/(@has_In _ (fun d => in_disc d z))/covered/(mem_eigenvalues _ As);
  exists v.
Qed.

Corollary hurwitz_stable ball A z (v : 'cV_n) :
    certified (Problem n ball None) claims -> List.In (Statement (AllIn (HalfPlane Open Left Zero))) claims ->
    member ball A -> v != 0 -> A *m v = z *: v ->
  'Re z < 0.
Proof.
move=> /(_ C archi) theorem /theorem/[apply] holds v0 Av; have [s As] := eigenvalues_exist A.
by apply: (allP (holds s As)); apply/(mem_eigenvalues _ As); exists v.
Qed.
End Corollaries.

(** ** An example, from the witness to a fact that mentions none of our definitions *)
Section Example.
Let ratio p q : number on_Z := Fraction (T := on_Z) (ssrZ.Z_of_int p) (ssrZ.Z_of_int q).
Let entry p q := real (ratio p q).
Let rows := [:: [:: entry 0 1; entry 2 1]; [:: entry 1 1; entry 0 1]].
Let disc sign :=
  Disc (entry (sign * 7) 5) (ratio 1 20) 1 Cluster true [:: [:: entry (sign * 7) 1; entry 5 1]] one.
Let block sign :=
  BlockWitness (entry (sign * 7) 5) (ratio 1 20) [:: [:: entry sign 14; entry 1 10]] [::] Zero Zero [::] None.

Let example_certified :
  certified (Problem 2 (Input rows [::] Zero) None) [:: Spectrum [:: disc 1; disc (-1)]].
Proof.
pose operator := @ProblemWitness on_Z Z0 Z0 [::] [::] None None.
by apply: (@check_sound on_Z _ _ [:: ForSpectrum operator [:: block 1; block (-1)] None]); vm_compute.
Qed.

(** The matrix with the rows (0, 2) and (1, 0) has an eigenvalue within 1/20 of 7/5. *)
Theorem example (A : 'M[algC]_2) : (forall i j, A i j = (nth 0 (nth [::] [:: [:: 0; 2]; [:: 1; 0]] i) j)) ->
  exists z (v : 'cV_2), [/\ v != 0, A *m v = z *: v & `|z - 7 / 5| <= 1 / 20].
Proof.
have entryE p q : complex_value algebraic_numbers (entry p q) = p%:~R / q%:~R.
  by rewrite value_of_real -{2}[p]ssrZ.Z_of_intK -{2}[q]ssrZ.Z_of_intK.
move=> entries; have -> : A = matrix_value algebraic_numbers 2 2 rows.
  by apply/matrixP => -[[|[|//]] ?] [[|[|//]] ?]; rewrite entries mxE [RHS]entryE divr1.
have := eigenvalue_near_centre algebraic_numbers_archimedean example_certified (or_introl erefl)
  (exact_is_member _ _ _) (or_introl erefl) isT.
by rewrite [complex_value _ _]entryE -[value _ _]value_of_real entryE.
Qed.
End Example.
