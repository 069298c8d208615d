(** * Orthogonal projections, sines and cosines *)
From Certeig Require Export Eigenvalues.

Section Angles.
Variables (C : numClosedFieldType) (n : nat).
Implicit Types (u v w x : 'cV[C]_n) (z : C).

(** [x] is [along w x] times [w], plus [project w x]. *)
Definition along w x := dot w x / dot w w.

Lemma alongK w x : project w x + along w x *: w = x.
Proof. exact: subrK. Qed.

Lemma dot_self_neq0 w : w != 0 -> dot w w != 0.
Proof. by move=> /fro_gt0 pos; rewrite dot_self expf_neq0 ?gt_eqF. Qed.

Lemma dot_project w x : dot w (project w x) = 0.
Proof.
have [->|/dot_self_neq0 w0] := eqVneq w 0; first by rewrite dotC dot0 conjC0.
by rewrite dotB dotZ divfK ?subrr.
Qed.

Lemma projectD w u v : project w (u + v) = project w u + project w v.
Proof. by rewrite /project dotD mulrDl scalerDl opprD addrACA. Qed.

Lemma projectZ w z u : project w (z *: u) = z *: project w u.
Proof. by rewrite /project dotZ scalerBr scalerA mulrA. Qed.

Lemma projectB w u v : project w (u - v) = project w u - project w v.
Proof. by rewrite projectD -scaleN1r projectZ scaleN1r. Qed.

Lemma project_self w : project w w = 0.
Proof.
have [->|/dot_self_neq0 w0] := eqVneq w 0; first by rewrite /project scaler0 subr0.
by rewrite /project divff // scale1r subrr.
Qed.

Lemma project_id w x : dot w x = 0 -> project w x = x.
Proof. by rewrite /project => ->; rewrite mul0r scale0r subr0. Qed.

Lemma project_pythagoras w x : ‖x‖ ^+ 2 = ‖project w x‖ ^+ 2 + (`|along w x| * ‖w‖) ^+ 2.
Proof. by rewrite -froZ -pythagoras ?alongK // dotZ dotC dot_project conjC0 mulr0. Qed.

Lemma project_le w x : ‖project w x‖ <= ‖x‖.
Proof. by apply: le_of_sqr; rewrite // (project_pythagoras w x) ler_addl; nonneg. Qed.

Lemma along_le w x : `|along w x| * ‖w‖ <= ‖x‖.
Proof. by apply: le_of_sqr; rewrite ?mulr_ge0 // (project_pythagoras w x) ler_addr; nonneg. Qed.

Lemma project_shift w x z : project w (x - z *: w) = project w x.
Proof. by rewrite projectB projectZ project_self scaler0 subr0. Qed.

Lemma project_nearest w x z : ‖project w x‖ <= ‖x - z *: w‖.
Proof. by rewrite -(project_shift w x z) project_le. Qed.

Lemma cosine_ge0 u v : 0 <= cosine u v.
Proof. by rewrite /cosine; nonneg. Qed.

Lemma cosineC u v : cosine u v = cosine v u.
Proof. by rewrite /cosine dotC norm_conjC [‖u‖ * _]mulrC. Qed.

Lemma sineC u v : sine u v = sine v u.
Proof. by rewrite /sine cosineC. Qed.

Lemma sine_sqr u v : sine u v ^+ 2 = 1 - cosine u v ^+ 2.
Proof. exact: sqrtCK. Qed.

Lemma sineE u v : u != 0 -> sine u v = ‖project v u‖ / ‖u‖.
Proof.
move=> /fro_gt0 u0; rewrite -[RHS]sqrCK; last by nonneg.
have cosineE : cosine u v = `|along v u| * ‖v‖ / ‖u‖.
  rewrite cosineC /cosine /along normf_div dot_self normrX (ger0_norm (frobenius_ge0 v)).
  have [->|v0] := eqVneq (‖v‖) 0; first by rewrite !(mul0r, mulr0, invr0).
  by move: (`|_|) => d; field; rewrite v0 gt_eqF.
congr sqrtC; rewrite cosineE !expr_div_n -[‖project v u‖ ^+ 2](addrK ((`|along v u| * ‖v‖) ^+ 2)).
by rewrite -project_pythagoras mulrBl divff // expf_neq0 ?gt_eqF.
Qed.

Lemma sine_ge0 u v : u != 0 -> 0 <= sine u v.
Proof. by move/sineE->; nonneg. Qed.

Lemma sine_project u v : u != 0 -> ‖project v u‖ = sine u v * ‖u‖.
Proof. by move=> u0; rewrite sineE // divfK // gt_eqF // fro_gt0. Qed.

(** Projecting the complement of [w] on that of [v] shortens a vector by the cosine at most. *)
Lemma project_cosine w v x : v != 0 -> dot w x = 0 -> cosine w v * ‖x‖ <= ‖project v x‖.
Proof.
move=> v0 wx; have := cosine_ge0 w v; have := sine_ge0 w v0 => s0 c0.
have tilt : `|along v x| * ‖v‖ <= sine v w * ‖x‖.
  have : `|dot x (project w v)| <= _ := dot_le _ _.
  rewrite sine_project // dotB dotZ [dot x w]dotC wx conjC0 mulr0 subr0 dotC norm_conjC.
  rewrite -[dot v x](divfK (dot_self_neq0 v0)) -/(along v x) normrM dot_self normrX.
  by rewrite (ger0_norm (frobenius_ge0 v)) => le; apply: (le_cancel (fro_gt0 v0)); linear le.
apply: le_of_sqr; try nonneg.
have := le_sqr (mulr_ge0 (normr_ge0 _) (frobenius_ge0 _)) tilt.
rewrite [leRHS]exprMn sine_sqr cosineC exprMn => le.
have total : ‖x‖ ^+ 2 <= ‖project v x‖ ^+ 2 + (`|along v x| * ‖v‖) ^+ 2 by rewrite -project_pythagoras.
linear (le +++ total).
Qed.

(** The definition of [inverse_at_most] for an eigenvector holds of all vectors, modulo that one. *)
Lemma inverse_modulo (A : 'M_n) z v S x : A *m v = z *: v -> inverse_at_most A z v S ->
  ‖project v x‖ <= S * ‖project v ((A - z%:M) *m x)‖.
Proof.
move=> Av [_ /(_ _ (dot_project v x))].
by rewrite [_ *m project v x]mulmxBr -scalemxAr [_ *m v]shift_mul Av subrr scaler0 subr0.
Qed.

Lemma inverse_at_most_intro (A : 'M_n) z w S : 0 <= S ->
  (forall u d, dot w u = 0 -> ‖u‖ <= S * ‖(A - z%:M) *m u - d *: w‖) -> inverse_at_most A z w S.
Proof. by move=> S0 bound; split=> // u /bound; apply. Qed.

Lemma along_image (A : 'M_n) z w x : dot w x = 0 -> `|along w ((A - z%:M) *m x)| * ‖w‖ <= ‖A‖ * ‖x‖.
Proof.
move=> wx; rewrite /along shift_mul dotB dotZ wx mulr0 subr0.
exact: le_trans (along_le _ _) (fro_mul _ _).
Qed.

Lemma alongD w u v : along w (u + v) = along w u + along w v.
Proof. by rewrite /along dotD mulrDl. Qed.

Lemma alongZ w z u : along w (z *: u) = z * along w u.
Proof. by rewrite /along dotZ mulrA. Qed.

Lemma along_self w : w != 0 -> along w w = 1.
Proof. by move/dot_self_neq0/divff. Qed.
End Angles.

#[export] Hint Extern 0 (is_true (_ <= cosine _ _)) => exact: cosine_ge0 : nonneg.

(** [entrywise] proves an identity between linear combinations of columns. *)
Ltac entrywise :=
  repeat match goal with
  | |- context [?A *m ?x] => move: (A *m x) => ?
  end;
  apply/matrixP => ? ?; rewrite !mxE;
  repeat match goal with |- context [fun_of_matrix ?x ?i ?j] => move: (x i j) => ? end; ring.
