(** * What the `spectrum` and `pair` claims share: real discs (S6) and simple ones (S5) *)
From Certeig Require Export Problems Newton.

Section Check.
Context {T : arithmetic} (n : nat) (st : setting T n).
Local Open Scope number_scope.

Definition first_vector (d : disc T) := ttranspose (Table 1 n (vectors d)).

(** [single] says that the disc holds one distinct eigenvalue, and [at_centre] that this is the centre. *)
Definition check_real (d : disc T) (single at_centre : bool) :=
  all_real d ==> is0 (im (centre d)) && [|| at_centre, real_spectrum st | real_matrix st && single].

(** The eigenpair has 1/σ ≤ [S], and is within [value_error] and [vector_error] of the disc's pair. *)
Definition check_simple (d : disc T) mu S value_error vector_error :=
  let nu := frobenius_bound st in
  let length := fro_down (first_vector d) in
  let t := up (vector_error / length) in
  let e := up value_error in let turn := up (nu * t) in
  [&& nu * S <= mu, Zero < length, whole 5 * t <= whole 2 &
    whole 25 * (S * S) * (e * e + turn * turn) <= one].
End Check.

Section Soundness.
Context {C : numClosedFieldType} {T : arithmetic}.
Variables (n : nat) (st : setting T n) (A : 'M[C]_n) (d : disc T).
Hypothesis described : describes st A.
Local Notation val := (value C).
Local Notation cval := (complex_value C).

Lemma first_vectorE : mx C (first_vector n d) = vector C n d 0.
Proof. by apply/colP => i; rewrite mx_transpose !mxE. Qed.

Lemma check_realP s (single at_centre : bool) (inside := filter (in_disc d) s) :
    eigenvalues A s -> check_real st d single at_centre ->
    (single -> forall y z, y \in inside -> z \in inside -> y = z) ->
    (at_centre -> forall z, z \in inside -> z = cval (centre d)) ->
  all_real d -> forall z, z \in inside -> z \is Num.real.
Proof.
move=> As /implyP check one_only centred /check/andP[];
  rewrite (is0E C) -value_Im => /eqP/Creal_ImP real_centre.
move=> reason z z_inside; have := z_inside; rewrite mem_filter => /andP[near /(mem_eigenvalues _ As) Az].
case/or3P: reason => [/centred/(_ z z_inside)->//|/(describes_spectrum described)->//|].
case/andP=> /(describes_real described) real_A /one_only same; apply/CrealP/same => //.
rewrite mem_filter /in_disc -(CrealP real_centre) -rmorphB norm_conjC [_ <= _]near.
exact/(mem_eigenvalues _ As)/conjugate_eigenvalue.
Qed.

Lemma check_simpleP mu S value_error vector_error z v : check_simple st d mu S value_error vector_error ->
    eigenpair A z v -> inverse_at_most A z v (val S) ->
    `|cval (centre d) - z| <= val value_error -> ‖v - vector C n d 0‖ <= val vector_error ->
  mu_at_most A z v (val mu) /\ approximate_eigenpair A (cval (centre d), vector C n d 0) (z, v).
Proof.
rewrite /check_simple -first_vectorE; set w := first_vector n d; set t := up (_ / _); rewrite !(values C).
move=> /and4P[mu_ge pos acute small] [v0 Av] conditioned near close; have [S0 _] := conditioned.
have nu_ge := describes_norm described; have nu0 := le_trans (frobenius_ge0 _) nu_ge.
split; first by exists (val S) => //; apply: le_trans mu_ge; mono.
have t_ge : val vector_error / val (fro_down w) <= val t by rewrite le_up // !(values C).
have error0 := le_trans (frobenius_ge0 _) close; have t0 : 0 <= val t by apply: le_trans t_ge; nonneg.
apply: (S5 v0 Av conditioned _ nu_ge (le_up near) _ acute).
- by apply: contraTneq (fro_down_le (C := C) w) => ->; rewrite fro0 lt_geF.
- by rewrite (le_trans close) // (le_trans _ (le_times t0 (fro_down_le w))) // -ler_pdivr_mulr.
apply: le_trans small; rewrite -!expr2 le_times ?ler_add2l ?le_sqr //; try nonneg.
by rewrite le_up // valueM.
Qed.
End Soundness.
