(** * What the checker learns about a problem before it looks at a claim *)
From Coq Require Import BinInt.
From Certeig Require Export Operators.

(** The `operator` witness, whose fields from [b_grid] on serve a pencil only. [exact_multiple] is a number d
    with the matrix d·A, or d·B⁻¹A, for exact algebra. *)
Record problem_witness T := ProblemWitness {
  grid : Z; b_grid : Z; quotient : seq (seq (complex T)); b_inverse : seq (seq (complex T));
  congruence : option (seq (seq (complex T)) * number T);
  exact_multiple : option (number T * seq (seq (complex T))) }.

(** [frobenius_bound] is ν. The flags say that every member is real, or has only real eigenvalues. *)
Record setting T n := Setting {
  setting_operator : operator T n; frobenius_bound : number T; real_matrix : bool; real_spectrum : bool;
  exact_matrix : option (number T * table T n n) }.

Section Check.
Context {T : arithmetic} (n : nat).
Implicit Types (ball : input T) (w : problem_witness T).

Definition middle ball := Table n n (midpoint ball).
Definition is_exact ball := is0 (norm_radius ball) && tis0 (Table n n (radii ball)).
Definition is_hermitian ball := is_exact ball && tis0 (tsub (tadjoint (middle ball)) (middle ball)).
Definition is_real ball :=
  is0 (norm_radius ball) &&
  every n (fun i => every n (fun j =>
    is0 (im (entry (midpoint ball) i j)) && is0 (im (entry (radii ball) i j)))).

(** The [exact_multiple] (d, Q), if d ≠ 0 and BQ = dA. *)
Definition checked_multiple (exact : bool) (A B : table T n n) w :=
  if exact_multiple w is Some (d, Q) then
    let Q := Table n n Q in
    if [&& exact, ~~ is0 d & tis0 (tsub (tmul B Q) (tscale (real d) A))] then Some (d, Q) else None
  else None.

Definition prepare_matrix A w :=
  let op := on_grid n A (grid w) in
  let exact := checked_multiple (is_exact A) (middle A) (tidentity n) w in
  Setting op (norm_bound op) (is_real A) (is_hermitian A) exact.

Definition prepare_pencil A B w :=
  let b := on_grid n B (b_grid w) in
  let definite := if congruence w is Some (L, sign) then proves_definite b (Table n n L) sign else false in
  let exact := checked_multiple (is_exact A && is_exact B) (middle A) (middle B) w in
  let hermitian := [&& is_hermitian A, is_hermitian B & definite] in
  omap (fun op => Setting op (norm_bound op) (is_real A && is_real B) hermitian exact)
       (quotient_operator (on_grid n A (grid w)) b (Table n n (quotient w)) (Table n n (b_inverse w))).
End Check.

Definition prepare {T : arithmetic} (p : problem T) w :=
  if input_B p is Some B then prepare_pencil (dimension p) (input_A p) B w
  else Some (prepare_matrix (dimension p) (input_A p) w).

Section Soundness.
Context {C : numClosedFieldType} {T : arithmetic}.
Local Notation val := (value C).
Local Notation mx := (mx C).

Record describes n (st : setting T n) (A : 'M[C]_n) : Prop := Describes {
  describes_operator : encloses (setting_operator st) A;
  describes_norm : ‖A‖ <= val (frobenius_bound st);
  describes_real : real_matrix st -> map_mx conjC A = A;
  describes_spectrum : real_spectrum st -> forall z, is_eigenvalue A z -> z \is Num.real;
  describes_exact : forall d Q, exact_matrix st = Some (d, Q) -> val d != 0 /\ mx Q = val d *: A }.

Section Members.
Variables (n : nat) (ball : input T) (A : 'M[C]_n).
Hypothesis A_member : member ball A.

Let in_box : is0 (norm_radius ball) -> forall i j,
  `|'Re (A i j) - val (re (entry (midpoint ball) i j))| <= val (re (entry (radii ball) i j)) /\
  `|'Im (A i j) - val (im (entry (midpoint ball) i j))| <= val (im (entry (radii ball) i j)).
Proof.
rewrite (is0E C) => /eqP none i j; have [M [E [-> + /(_ i j)/=]]] := A_member.
by rewrite none => /norm2_eq0->; rewrite addr0 !raddfB /= value_Re value_Im.
Qed.

Lemma is_exactP : is_exact n ball -> A = mx (middle n ball).
Proof.
move=> /andP[/in_box box /(tis0P (C := C))/matrixP zero]; apply/matrixP => i j; have := zero i j; have [] :=
  box i j.
rewrite !mxE -!(value_Re (C := C)) -!(value_Im (C := C)) => + + none;
  rewrite none !raddf0 !normr_le0 !subr_eq0.
by move=> /eqP same_re /eqP same_im; rewrite [LHS]Crect same_re same_im -Crect.
Qed.

Lemma is_hermitianP : is_hermitian n ball -> adjoint A = A.
Proof. by move=> /andP[/is_exactP-> /(tis0P (C := C))]; rewrite !(matrices C) => /subr0_eq. Qed.

Lemma is_realP : is_real n ball -> map_mx conjC A = A.
Proof.
move=> /andP[/in_box box /everyP zero]; apply/matrixP => i j; rewrite mxE; apply/CrealP/Creal_ImP/eqP.
have [_] := box i j; have := everyP (zero i) j; rewrite !(is0E C) => /andP[/eqP-> /eqP->].
by rewrite subr0 normr_le0.
Qed.
End Members.

Lemma checked_multipleP n exact (a b : table T n n) w d Q (A B : 'M[C]_n) :
    checked_multiple exact a b w = Some (d, Q) -> (exact -> A = mx a /\ B = mx b) ->
  val d != 0 /\ B *m mx Q = val d *: A.
Proof.
rewrite /checked_multiple; case: exact_multiple => // -[d' Q'];
  case: and3P => // -[is_exact d0 solves] [<- <-].
by case=> // -> ->; move/(tis0P (C := C)): solves; rewrite !(matrices C) value_of_real -is0E => /subr0_eq.
Qed.

Lemma prepare_matrixP n ball w (A : 'M[C]_n) : member ball A -> describes (prepare_matrix n ball w) A.
Proof.
move=> A_member; have enclosed := on_gridP (grid w) A_member.
split=> /=; [exact: enclosed | exact: norm_boundP | exact: is_realP | |].
  move=> /(is_hermitianP A_member) hermitian z [v [v0 Av]]; have := hermitian_real v hermitian.
  by rewrite Av dotZ rpredMr ?unitfE ?dot_self_neq0 // dot_self ger0_real ?exprn_ge0.
move=> d Q /checked_multipleP-/(_ A 1%:M); rewrite mul1mx mx_identity; apply.
by move/(is_exactP A_member).
Qed.

Lemma prepare_pencilP n a b w st (A B : 'M[C]_n) : prepare_pencil n a b w = Some st ->
  member a A -> member b B -> B \in unitmx /\ describes st (invmx B *m A).
Proof.
rewrite /prepare_pencil; case found: quotient_operator => [op|] // [<-] A_member B_member.
have [Bu enclosed] := S9 found (on_gridP _ A_member) (on_gridP _ B_member); split=> //; split=> //=.
- exact: norm_boundP.
- by move=> /andP[/(is_realP A_member) realA /(is_realP B_member) realB];
    rewrite map_mxM map_invmx realA realB.
- case/and3P=> /(is_hermitianP A_member) hA /(is_hermitianP B_member) hB; case: congruence => // -[L sign].
  move=> definite z; apply: hermitian_eigenvalue hB (proves_definiteP definite (on_gridP _ B_member)).
  by rewrite mulKVmx.
move=> d Q /checked_multipleP-/(_ A B)[|d0 solves]; last by rewrite scalemxAr -solves mulKmx.
by move=> /andP[/(is_exactP A_member) + /(is_exactP B_member)].
Qed.

Theorem prepareP (p : problem T) w st : prepare p w = Some st -> for_every_member p (describes st).
Proof.
rewrite /prepare /for_every_member; case: (input_B p) => [b found A A_member B|[<-] A].
  exact: prepare_pencilP found A_member.
exact: prepare_matrixP.
Qed.

Lemma for_every_member_imp (p : problem T) (P Q : 'M[C]_(dimension p) -> Prop) :
  (forall A, P A -> Q A) -> for_every_member p P -> for_every_member p Q.
Proof. by move=> PQ all_P A /all_P; case: (input_B p) => [b + B|/PQ//] => /[apply]-[Bu /PQ]. Qed.
End Soundness.
