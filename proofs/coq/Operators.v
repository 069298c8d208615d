(** * The `operator` witness: one dyadic matrix that stands in for every member (Lemmas S9 and S15) *)
From Coq Require Import BinInt.
From Certeig Require Export Tables Angles.

(** Each member is [approximation] + D + E + F, with |D| ≤ [spread] entry by entry, a Frobenius norm of E of
    at most [delta], and a 2-norm of F of at most [epsilon]. *)
Record operator T n := Operator {
  approximation : table T n n; spread : table T n n; delta : number T; epsilon : number T }.

Section Check.
Context {T : arithmetic} (n : nat).
Local Open Scope number_scope.

Definition box_error (op : operator T n) := up (fro_up (spread op) + delta op).
Definition total_error (op : operator T n) := up (box_error op + epsilon op).
Definition norm_bound (op : operator T n) :=
  up (fro_up (approximation op) + box_error op + epsilon op * sqrt_up (whole n)).

Definition on_grid (ball : input T) grid :=
  let middle := Table n n (midpoint ball) in
  let rounded := tround grid middle in
  let spread := tabulate n n (fun i j => let r := entry (radii ball) i j in real (up (re r + im r))) in
  Operator rounded spread (fro_up (tsub middle rounded)) (up (norm_radius ball)).

(** [Q] is near B⁻¹A and [Z] near B⁻¹. *)
Definition quotient_operator (a b : operator T n) (Q Z : table T n n) :=
  let z_fro := fro_up Z in let z_2 := norm2_up Z in
  let g := up (fro_up (tsub (tidentity n) (tmul Z (approximation b))) + z_fro * box_error b
    + z_2 * epsilon b) in
  let residual := fro_up (tsub (approximation a) (tmul (approximation b) Q)) + box_error a
    + box_error b * fro_up Q in
  if g < one then
    Some (Operator Q (Table n n [::]) (up (z_fro * residual / (one - g)))
                   (up (z_2 * (epsilon a + epsilon b * norm2_up Q) / (one - g))))
  else None.

(** Whether s·L*BL is near the identity, for every member B. *)
Definition proves_definite (b : operator T n) (L : table T n n) (sign : number T) :=
  let left := tscale (real sign) (tadjoint L) in
  fro_up (tsub (tidentity n) (tmul left (tmul (approximation b) L)))
    + fro_up left * (total_error b * fro_up L) < one.
End Check.

Section Soundness.
Context {C : numClosedFieldType} {T : arithmetic} (n : nat).
Local Notation val := (value C).
Local Notation mx := (mx C).
Implicit Types (op : operator T n) (A B : 'M[C]_n).

Definition encloses op A := exists D E F : 'M_n,
  [/\ A = mx (approximation op) + D + E + F, forall i j, `|D i j| <= mx (spread op) i j,
      ‖E‖ <= val (delta op) & norm2_at_most F (val (epsilon op))].

Lemma encloses_box op A : encloses op A -> exists E F,
  [/\ A = mx (approximation op) + E + F, ‖E‖ <= val (box_error op) & norm2_at_most F (val (epsilon op))].
Proof.
move=> [D [E [F [-> small_D small_E small_F]]]]; exists (D + E), F; split; rewrite ?addrA //.
by rewrite le_up // valueD froD_le // (le_trans (fro_entrywise small_D)) ?le_fro_up.
Qed.

Lemma total_errorP op A : encloses op A -> norm2_at_most (A - mx (approximation op)) (val (total_error op)).
Proof.
move=> /encloses_box[E [F [-> /norm2_fro small_E small_F]]]; rewrite addrC -!addrA addKr.
by apply: norm2_weaken (norm2D small_E small_F) _; rewrite le_up // valueD.
Qed.

Lemma norm_boundP op A : encloses op A -> ‖A‖ <= val (norm_bound op).
Proof.
move=> /encloses_box[E [F [-> small_E small_F]]]; apply: le_up; rewrite !(values C).
apply: froD_le (froD_le (le_fro_up _) small_E) (fro_of_norm2 small_F _); apply: le_sqrt_up => //.
rewrite value_whole fro_by_columns; under eq_bigr do rewrite colE mul1mx fro_unit_vector expr1n.
by rewrite sumr_const card_ord.
Qed.

Lemma on_gridP ball grid A : member ball A -> encloses (on_grid n ball grid) A.
Proof.
move=> [M [F [-> small_F box]]]; set middle := Table n n (midpoint ball).
exists (M - mx middle), (mx (tsub middle (tround grid middle))), F; split=> [|i j||] /=.
- by rewrite mx_sub -/middle; move: (mx (tround _ _)) (mx middle) => ? ?; entrywise.
- rewrite mx_tabulate value_of_real le_up // valueD !mxE; have [/= re_small im_small] := box i j.
  apply: le_trans (re_small +++ im_small); rewrite {1}[M i j - _]Crect (le_trans (ler_norm_add _ _)) //.
  by rewrite normrM normCi mul1r.
- exact: le_fro_up.
exact/(norm2_weaken small_F)/le_up.
Qed.

Theorem S9 (a b : operator T n) Q Z op A B : quotient_operator a b Q Z = Some op ->
  encloses a A -> encloses b B -> B \in unitmx /\ encloses op (invmx B *m A).
Proof.
rewrite /quotient_operator; set g := up _; rewrite (nltE C) value1; case: ifP => // g1 [<-].
move=> /encloses_box[EA [FA [AE small_EA small_FA]]] /encloses_box[EB [FB [BE small_EB small_FB]]].
have defect : norm2_at_most (1%:M - mx Z *m B) (val g).
  apply: norm2_weaken (le_up (lexx _)); rewrite BE !mulmxDr !opprD !addrA !(values C).
  apply: norm2D (norm2N (norm2M (norm2_upP Z) small_FB)); apply/norm2_fro/froD_le.
    by apply: le_trans (le_fro_up _); rewrite !(matrices C).
  by rewrite froN fro_mul_le ?le_fro_up.
have := near_identity_unit defect g1; rewrite unitmx_mul => /andP[_ Bu]; split=> //.
have solve p (W : 'M_(n, p)) : ‖invmx B *m W‖ <= ‖mx Z *m W‖ / (1 - val g).
  by have := near_identity (invmx B *m W) defect g1; rewrite -mulmxA mulKVmx.
have room : 0 < 1 - val g by rewrite subr_gt0.
pose residual := mx (approximation a) - mx (approximation b) *m mx Q + EA - EB *m mx Q.
exists 0, (invmx B *m residual), (invmx B *m (FA - FB *m mx Q)); split=> [|i j||] /=.
- apply: (can_inj (mulKmx Bu)); rewrite addr0 2!mulmxDr !mulKVmx // AE BE !mulmxDl /residual.
  by move: (mx (approximation a)) (mx (approximation b)) => ? ?; entrywise.
- by rewrite mx_at mxE normr0 /at_ /entry /= !nth_nil (value_of_real Zero).
- apply/le_up/(le_trans (solve _ _)); rewrite !(values C); mono; apply: fro_mul_le (le_fro_up Z) _.
  apply: froD_le (froD_le _ small_EA) _; last by rewrite froN fro_mul_le ?le_fro_up.
  by apply: le_trans (le_fro_up _); rewrite !(matrices C).
have [size0 size] := norm2M (norm2_upP Z) (norm2D small_FA (norm2N (norm2M small_FB (norm2_upP Q)))).
apply: norm2_weaken (le_up (lexx _)); rewrite !(values C); split=> [|u].
  by apply: divr_ge0 size0 (ltW room).
by rewrite -mulmxA (le_trans (solve _ _)) // mulmxA mulrAC ler_pmul2r ?invr_gt0.
Qed.

Lemma proves_definiteP b L sign B : proves_definite b L sign -> encloses b B ->
  forall v, dot v (B *m v) = 0 -> v = 0.
Proof.
rewrite /proves_definite (nltE C) value1; set left := tscale _ _; set g := val _ => g1 /total_errorP error v.
have defect : norm2_at_most (1%:M - mx left *m (B *m mx L)) g.
  rewrite -[B](subrK (mx (approximation b))) mulmxDl mulmxDr opprD addrA addrAC /g !(values C).
  apply: norm2D (norm2N (norm2M _ (norm2M error _))); apply: norm2_fro; rewrite ?le_fro_up //.
  by apply: le_trans (le_fro_up _); rewrite mx_sub mx_identity !mx_mul.
have := near_identity_unit defect g1; rewrite !unitmx_mul => /and3P[_ _ Lu].
rewrite -(mulKVmx Lu v); move: (invmx _ *m v) => y; rewrite dot_adjoint => zero.
have [->|/fro_gt0 pos] := eqVneq y 0; first exact: mulmx0.
have := le_trans (dot_le y _) (le_times (ltW pos) (defect.2 y)).
rewrite mulmxBl mul1mx mx_scale mx_adjoint -!scalemxAl -!mulmxA dotB dotZ zero mulr0 subr0 dot_self.
by rewrite ger0_norm ?exprn_ge0 // expr2 ler_pmul2l // ler_pmull // lt_geF.
Qed.
End Soundness.

Global Opaque box_error total_error norm_bound.
