(** * The basin of Newton's method (Theorem N1 and Corollary S5)

    The proof works with sines. It shows a rate of (1/4)^(2^k - 1) for them, which leaves room for any angle
    between the sine and the tangent. *)
From Certeig Require Export Angles.

Section Basin.
Variables (C : numClosedFieldType) (n : nat) (A : 'M[C]_n) (lambda S : C) (v : 'cV[C]_n).
Hypotheses (v0 : v != 0) (Av : A *m v = lambda *: v) (conditioned : inverse_at_most A lambda v S).
Let S0 : 0 <= S. Proof. by case: conditioned. Qed.

(** ‖A‖² times the square of the distance to (λ, v), with the sine for the angle. *)
Let error (p : C * 'cV_n) := `|p.1 - lambda| ^+ 2 + (‖A‖ * sine p.2 v) ^+ 2.
Let in_basin p := [/\ p.2 != 0, 5 * sine p.2 v <= 2 & 25 * S ^+ 2 * error p <= 1].

Let error0 p : p.2 != 0 -> 0 <= error p.
Proof. by move=> /(sine_ge0 v) s0; rewrite /error; nonneg. Qed.

Section OneStep.
Variables (z : C) (w : 'cV[C]_n).
Hypothesis near : in_basin (z, w).
Let w0 : w != 0. Proof. by case: near. Qed.
Let s := sine w v.
Let d := `|z - lambda|.
Let s0 : 0 <= s. Proof. exact: sine_ge0. Qed.
Let d0 : 0 <= d. Proof. exact: normr_ge0. Qed.

Lemma cosine_large : 9 <= 10 * cosine w v.
Proof.
have [_ /= /(le_sqr (mulr_ge0 (ler0n _ 5) s0))] := near; rewrite exprMn sine_sqr => small _.
by apply: le_of_sqr; try nonneg; linear (4 *** small +++ ler0n C 3).
Qed.

Lemma errors_small : 10 * (S * (d + ‖A‖ * s)) <= 3.
Proof.
have [_ _] := near; rewrite /error /= -/s -/d => small; apply: le_of_sqr; try nonneg.
have cross := twice_product d0 (mulr_ge0 (frobenius_ge0 A) s0).
linear (8 *** small +++ (100 * S ^+ 2) *** cross +++ @ler01 C).
Qed.

(** Newton's linear system at (z, w) is almost as well conditioned as that at (λ, v). *)
Lemma stability x e y : dot w x = 0 -> dot w y = 0 -> (A - z%:M) *m x = y + e *: w ->
  `|e| * ‖w‖ <= ‖A‖ * ‖x‖ /\ 3 * ‖x‖ <= 5 * S * ‖project v y‖.
Proof.
move=> wx wy image; have first : `|e| * ‖w‖ <= ‖A‖ * ‖x‖.
  by have := along_image A z wx; rewrite image alongD alongZ along_self // /along wy mul0r add0r mulr1.
have bound : ‖project v ((A - lambda%:M) *m x)‖ <= ‖project v y‖ + `|e| * (s * ‖w‖) + d * ‖x‖.
  have -> : (A - lambda%:M) *m x = y + e *: w + (z - lambda) *: x by rewrite -image !shift_mul; entrywise.
  by rewrite !projectD !projectZ !froD_le // froZ le_times ?project_le ?sine_project.
have chain := le_trans (project_cosine v0 wx) (inverse_modulo x Av conditioned).
split=> //; apply: (le_cancel (ltr0Sn C 1)).
linear (10 *** (chain +++ S *** (bound +++ s *** first)) +++ ‖x‖ *** (cosine_large +++ errors_small)).
Qed.

Lemma homogeneous x e : dot w x = 0 -> (A - z%:M) *m x = e *: w -> x = 0 /\ e = 0.
Proof.
move=> wx; rewrite -[e *: w]add0r => /(stability wx (dot0 w))[first].
rewrite project_id ?dot0 // fro0 mulr0 pmulr_rle0 ?numeral_gt0 // => /fro_le0 x0; split=> //.
by move: first; rewrite x0 fro0 mulr0 pmulr_lle0 ?fro_gt0 // normr_le0 => /eqP.
Qed.

(** The system as a square matrix: a column u stands for the correction (along w u, project w u). *)
Let onto_w := (dot w w)^-1 *: (w *m adjoint w).
Let system := (A - z%:M) *m (1%:M - onto_w) - onto_w.
Let correction := invmx system *m ((A - z%:M) *m w).
Definition newton := (z - along w correction, w - project w correction).

Lemma systemE u : system *m u = (A - z%:M) *m project w u - along w u *: w.
Proof.
have ontoE : onto_w *m u = along w u *: w.
  by rewrite -scalemxAl -mulmxA [_ *m u]mx11_scalar -dotE mul_mx_scalar scalerA mulrC.
by rewrite mulmxBl -mulmxA [(1%:M - _) *m u]mulmxBl mul1mx ontoE.
Qed.

Lemma newton_solves : newton_equation A z w (along w correction) (project w correction).
Proof.
split; rewrite ?dot_project // -systemE mulKVmx //; apply: independent_unit => u.
rewrite systemE => /subr0_eq/(homogeneous (dot_project w u))[across forward].
by rewrite -(alongK w u) across forward scale0r addr0.
Qed.

Lemma newton_is_step : newton_step A (z, w) newton.
Proof.
split=> // dz dw /=; rewrite !subKr; split=> [[wdw solves]|[-> ->]]; last exact: newton_solves.
have [_ ours] := newton_solves.
have [||/subr0_eq-> /subr0_eq-> //] := @homogeneous (dw - project w correction) (dz - along w correction).
  by rewrite dotB wdw dot_project subr0.
by rewrite mulmxBr (canRL (subrK _) solves) (canRL (subrK _) ours); entrywise.
Qed.

Lemma newton_errors : newton.2 != 0 /\
  exists2 h, 3 * h <= 5 * S * (d * s) & sine newton.2 v <= h /\ `|newton.1 - lambda| <= ‖A‖ * h.
Proof.
have [] := newton_solves; rewrite /newton /=; move: (along w _) (project w _) => dz dw wdw solves.
have pos := fro_gt0 w0.
have longer : ‖w‖ <= ‖w - dw‖ by apply: orthogonal_step; rewrite dotN wdw oppr0.
have next0 : w - dw != 0 by apply: contraTneq longer => ->; rewrite fro0 lt_geF.
have wv : dot w v != 0.
  by apply: contraTneq cosine_large; rewrite /cosine => ->; rewrite normr0 mul0r mulr0 lt_geF ?numeral_gt0.
have [t we] : exists t, dot w (t *: v - w) = 0 by exists (dot w w / dot w v); rewrite dotB dotZ divfK ?subrr.
have [|||] := @stability (t *: v - (w - dw)) (lambda - (z - dz)) ((lambda - z) *: (t *: v - w)).
- by rewrite opprB addrCA dotD we wdw addr0.
- by rewrite dotZ we mulr0.
- rewrite 2!mulmxBr (canRL (subrK _) solves) -scalemxAr [_ *m v]shift_mul Av; entrywise.
rewrite projectZ froZ !(distrC lambda) -/d (fro_distC (t *: v)) projectB projectZ project_self scaler0 sub0r.
rewrite froN sine_project // -/s; set x := ‖w - dw - t *: v‖ => first second.
split=> //; exists (x / ‖w‖); first by rewrite mulrA ler_pdivr_mulr //; linear second.
rewrite mulrA !ler_pdivl_mulr //; split=> //; apply: le_trans (project_nearest v _ t).
by rewrite sine_project // le_times ?sine_ge0.
Qed.

Lemma newton_squares : in_basin newton /\ 16 * error newton <= 25 * S ^+ 2 * error (z, w) ^+ 2.
Proof.
have [next0 [h short [angle value]]] := newton_errors; have s'0 := sine_ge0 v next0.
have h0 := le_trans s'0 angle; have [_ /= acute small] := near; have E0 := @error0 (z, w) w0.
have squares : 16 * error newton <= 25 * S ^+ 2 * error (z, w) ^+ 2.
  have twice : error newton <= (‖A‖ * h) ^+ 2 + (‖A‖ * h) ^+ 2 by rewrite /error; mono.
  have cross : _ <= error (z, w) := twice_product d0 (mulr_ge0 (frobenius_ge0 A) s0).
  have /le_sqr square : 6 * (‖A‖ * h) <= 5 * S * error (z, w).
    by linear ((2 * ‖A‖) *** short +++ (5 * S) *** cross).
  have rest : 0 <= 4 * (‖A‖ * h) ^+ 2 by nonneg.
  linear (16 *** twice +++ square ltac:(nonneg) +++ rest).
split=> //; split=> //.
  have rest : 0 <= 10 * S * ‖A‖ * s * s + 3 * s by nonneg.
  apply: le_trans acute; mono; apply: le_trans angle _; rewrite -/s; apply: (le_cancel (ltr0Sn C 5)).
  linear (2 *** short +++ s *** errors_small +++ rest).
have /le_sqr/(_ small) square : 0 <= 25 * S ^+ 2 * error (z, w) by nonneg.
apply: (le_cancel (ltr0Sn C 15)); linear ((25 * S ^+ 2) *** squares +++ square +++ ler0n C 15).
Qed.
End OneStep.

Let iterate start k := iter k (fun p => newton p.1 p.2) start.

Lemma iterates start k : in_basin start ->
  in_basin (iterate start k) /\ 16 ^+ (2 ^ k - 1) * error (iterate start k) <= error start.
Proof.
move=> near; elim: k => [|k [/=]]; first by rewrite mul1r.
case: (iterate start k) => z w near_k; have [next squares] := newton_squares near_k.
have [[w0 _ _] [/error0 E0 _ small]] := (near_k, near); have Ek := @error0 (z, w) w0.
move=> /le_sqr/= square; split=> //.
have -> : (2 ^ k.+1 - 1 = ((2 ^ k - 1) + (2 ^ k - 1)).+1)%N.
  by rewrite expnS mul2n -addnn; case: (2 ^ k)%N (expn_gt0 2 k) => // j _; rewrite !subn1 addnS.
rewrite exprS exprD; move: (2 ^ k - 1)%N square => j square.
linear ((16 ^+ j * 16 ^+ j) *** squares +++ (25 * S ^+ 2) *** square ltac:(nonneg) +++ error start *** small).
Qed.

(** The distance for any angle between the sine and the tangent, within a factor 2 of ours. *)
Lemma distance_between angle p : between_sine_and_tangent angle -> in_basin p ->
  let ours := error p / ‖A‖ ^+ 2 in ours <= distance angle A p (lambda, v) ^+ 2 <= 4 * ours.
Proof.
case: p => z w between near; have [/= w0 _ _] := near; have [low high] := between w v w0 v0.
have s0 := sine_ge0 v w0; have angle0 := le_trans s0 low.
have twice : angle w v <= 2 * sine w v.
  have rest : 0 <= 8 * sine w v by nonneg.
  by apply: (le_cancel (ltr0Sn C 8)); linear (angle w v *** cosine_large near +++ 10 *** high +++ rest).
rewrite /= [distance _ _ _ _ ^+ 2]sqrtCK /error /= mulrDl.
have -> : (‖A‖ * sine w v) ^+ 2 / ‖A‖ ^+ 2 = sine w v ^+ 2.
  have [A0|A0] := eqVneq (‖A‖) 0; last by rewrite -expr_div_n mulrC mulKf.
  suff -> : sine w v = 0 by rewrite mulr0 expr0n mul0r.
  have /fro_le0 zero : ‖A‖ <= 0 by rewrite A0.
  move/eqP: Av (inverse_modulo w Av conditioned);
    rewrite zero mul0mx eq_sym scaler_eq0 (negPf v0) orbF => /eqP->.
  by rewrite raddf0 subr0 mul0mx [project v 0]project_id ?dot0 // fro0 mulr0 sineE // => /fro_le0->;
    rewrite fro0 mul0r.
have : 0 <= `|z - lambda| ^+ 2 / ‖A‖ ^+ 2 by nonneg.
move=> first; rewrite ler_add2l le_sqr //=; linear (le_sqr angle0 twice +++ 3 *** first).
Qed.

Theorem N1 start : in_basin start -> approximate_eigenpair A start (lambda, v).
Proof.
move=> near; exists (iterate start); split=> // [k|angle k between].
  by have [/=] := iterates k near; case: (iterate start k) => z w /newton_is_step.
have distance0 p : in_basin p -> 0 <= distance angle A p (lambda, v).
  case=> p0 _ _; have [/(le_trans (sine_ge0 v p0)) angle0 _] := between _ _ p0 v0.
  by rewrite sqrtC_ge0 /=; nonneg.
case: k => [|k]; first by rewrite expr0 mul1r.
have [near_k] := iterates k.+1 near; move: (iterate _ _) near_k => p near_p.
have : (0 < 2 ^ k.+1 - 1)%N by rewrite subn_gt0 -{1}(expn0 2) ltn_exp2l.
move: (_ - 1)%N => j j0 fast; have [/error0 E0 _ _] := near_p.
rewrite div1r exprVn ler_pdivl_mull ?exprn_gt0 ?numeral_gt0 //; apply: le_of_sqr; try nonneg.
have /andP[_ high] := distance_between between near_p; have /andP[low _] := distance_between between near.
apply: le_trans low; rewrite exprMn; apply: le_trans ((2 ^+ j) ^+ 2 *** high) _.
rewrite (mulrA ((2 ^+ j) ^+ 2)) [leLHS]mulrA; mono; apply: le_trans fast; mono.
by rewrite -!pmulrn -!natrX -natrM ler_nat expnAC (expnMn 4 4) leq_mul // (leq_pexp2l _ j0).
Qed.

Corollary S5 z w nu e t : w != 0 -> ‖A‖ <= nu -> `|z - lambda| <= e -> ‖v - w‖ <= t * ‖w‖ ->
    5 * t <= 2 -> 25 * S ^+ 2 * (e ^+ 2 + (nu * t) ^+ 2) <= 1 ->
  approximate_eigenpair A (z, w) (lambda, v).
Proof.
move=> w0 Anu ze vw acute small; have s0 := sine_ge0 v w0.
have st : sine w v <= t.
  by rewrite sineE // ler_pdivr_mulr ?fro_gt0 // (le_trans (project_nearest v w 1)) // scale1r fro_distC.
by apply: N1; split=> //=; [apply: le_trans acute | apply: le_trans small; rewrite /error /=]; mono.
Qed.
End Basin.
