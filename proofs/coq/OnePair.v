(** * One eigenpair from a small residual (Theorems N2 and N3, and the fact F2)

    The constants differ from those of proofs/newton.md, because the eigenpair comes from [lyapunov] and not
    from a fixed point. Where N2 applies, these bounds are within its own. *)
From Certeig Require Export Orbits Angles.

Section OnePair.
Variables (C : numClosedFieldType) (n : nat) (A : 'M[C]_n).

(** F2: the other eigenvalues are at least 1/S away. *)
Lemma isolated lambda v S s : eigenpair A lambda v -> inverse_at_most A lambda v S -> eigenvalues A s ->
  exists2 rest, perm_eq s (lambda :: rest) & forall z, z \in rest -> 1 <= S * `|z - lambda|.
Proof.
move=> [v0 Av] conditioned As.
have [||rest split_s others] := deflation _ _ As (eigenvalues_scalar lambda) (V := v).
- exact/independent_column.
- by rewrite mul_mx_scalar.
exists rest => // z /others[x [y [image outside]]].
have /fro_gt0 pos : project v x != 0 by rewrite subr_eq0 -mul_mx_scalar.
have := inverse_modulo x Av conditioned.
have -> : (A - lambda%:M) *m x = y 0 0 *: v + (z - lambda) *: x.
  by rewrite -mul_mx_scalar -mx11_scalar -image !shift_mul; entrywise.
by rewrite projectD !projectZ project_self scaler0 add0r froZ mulrA ler_pmull.
Qed.

Variables (z : C) (w : 'cV[C]_n).

(** ** N3: the bound S from an approximate inverse of the bordered matrix *)

Definition bordered (B : 'M[C]_n) t := block_mx B (- t *: w) (t *: adjoint w) (0 : 'M_1).

Lemma fro_upper p (x : 'cV[C]_n) (y : 'cV_p) : ‖x‖ <= ‖col_mx x y‖.
Proof. by apply: le_of_sqr; rewrite // fro_col_mx ler_addl; nonneg. Qed.

Lemma fro_padded (x : 'cV[C]_n) : ‖col_mx x (0 : 'cV_1)‖ = ‖x‖.
Proof. by rewrite -[LHS]sqrCK // fro_col_mx fro0 expr0n addr0 sqrCK. Qed.

Theorem N3 (B : 'M_n) (Z : 'M_(n + 1)) t e size corner g0 g S : t != 0 ->
    norm2_at_most (A - B) e -> ‖Z‖ <= size -> ‖ulsubmx Z‖ <= corner ->
    ‖1%:M - Z *m bordered (B - z%:M) t‖ <= g0 -> g0 + size * e <= g -> g < 1 ->
    corner + g * size / (1 - g) <= S ->
  inverse_at_most A z w S.
Proof.
move=> t0 [e0 AB] Zsize Zcorner defect0 g_ge g1 S_ge; pose M := bordered (A - z%:M) t.
have moved : norm2_at_most (M - bordered (B - z%:M) t) e.
  split=> // u; rewrite opp_block_mx add_block_mx !subrr opprB addrA subrK -[u]vsubmxK mul_block_col.
  by rewrite !mul0mx !addr0 fro_padded (le_trans (AB _)) // le_times ?fro_upper.
have defect : norm2_at_most (1%:M - Z *m M) g.
  apply: norm2_weaken g_ge; have := norm2D (norm2_fro defect0) (norm2N (norm2M (norm2_fro Zsize) moved)).
  by rewrite mulmxBr opprB addrA subrK.
have [size0 corner0] := (le_trans (frobenius_ge0 _) Zsize, le_trans (frobenius_ge0 _) Zcorner).
have room : 0 < 1 - g by rewrite subr_gt0.
have [g_ge0 small] := defect; apply: inverse_at_most_intro => [|x d wx].
  by apply: le_trans S_ge; nonneg.
set y := _ - d *: w; pose u := col_mx x ((d / t)%:M : 'cV_1).
have Mu : M *m u = col_mx y 0.
  rewrite mul_block_col mul0mx addr0 mul_mx_scalar scalerA mulrN divfK // scaleNr -scalemxAl.
  by rewrite [adjoint w *m x]mx11_scalar -dotE wx raddf0 scaler0.
have long : ‖u‖ <= size * ‖y‖ / (1 - g).
  apply: le_trans (near_identity u defect g1) _; mono.
  by rewrite -mulmxA Mu fro_mul_le ?fro_padded.
have := small u; rewrite mulmxBl mul1mx -mulmxA Mu -[Z in Z *m _]submxK mul_block_col !mulmx0 !addr0.
rewrite {1}/u opp_col_mx add_col_mx =>
  /(le_trans (fro_upper _ _)) /(froD_le (fro_mul_le Zcorner (lexx (‖y‖)))).
by rewrite addrC subrK => short; linear (short +++ g *** long +++ ‖y‖ *** S_ge).
Qed.

(** ** N2: the eigenpair, and its condition *)

Variables (S r nu tau eps : C).
Hypotheses (archi : archimedean C) (w0 : w != 0) (conditioned : inverse_at_most A z w S).
Hypotheses (residual : ‖(A - z%:M) *m w‖ <= r * ‖w‖) (nu_ge : ‖A‖ <= nu).
Hypotheses (S_gt0 : 0 < S) (tau_ge : 6 * r * S <= 5 * tau) (eps_ge : r + nu * tau <= eps).
Hypothesis eps_small : 6 * S * eps < 1.

Let T := A - z%:M.
Let w_gt0 := fro_gt0 w0.
Let r0 : 0 <= r. Proof. by rewrite -(pmulr_lge0 _ w_gt0) (le_trans _ residual). Qed.
Let nu0 : 0 <= nu. Proof. exact: le_trans nu_ge. Qed.
Let tau0 : 0 <= tau. Proof. by rewrite -(pmulr_rge0 _ (numeral_gt0 C 4)) (le_trans _ tau_ge) //; nonneg. Qed.
Let eps0 : 0 <= eps. Proof. by apply: le_trans eps_ge; nonneg. Qed.

(** The lengths of the parts of [x] along [w] and across it. *)
Let forward x := `|along w x| * ‖w‖.
Let across x := ‖project w x‖.
Let forward0 x : 0 <= forward x. Proof. by rewrite /forward; nonneg. Qed.
Let across0 x : 0 <= across x. Proof. exact: frobenius_ge0. Qed.

Let forwardP : seminorm forward.
Proof.
split=> // [x y|c x]; last by rewrite /forward alongZ normrM mulrA.
by rewrite /forward alongD -[leRHS]mulrDl ler_wpmul2r ?ler_norm_add.
Qed.

Let image_parts x : T *m x = T *m project w x + along w x *: (T *m w).
Proof. by rewrite scalemxAr -mulmxDr alongK. Qed.

Let residual_part x : ‖along w x *: (T *m w)‖ <= r * forward x.
Proof. by rewrite froZ mulrCA le_times. Qed.

Lemma across_grows x : across x <= S * (across (T *m x) + r * forward x).
Proof.
have [_ /(_ _ (dot_project w x))/le_trans->//] := conditioned; rewrite ler_pmul2l // -/T.
rewrite (canRL (addrK _) (esym (image_parts x))) projectB; apply: froD_le => //.
by rewrite froN (le_trans (project_le _ _)).
Qed.

Lemma forward_small x : forward (T *m x) <= nu * across x + r * forward x.
Proof.
rewrite image_parts (le_trans (seminormD forwardP _ _)) //; mono; last exact: le_trans (along_le _ _) _.
by apply: le_trans (along_image A z (dot_project w x)) _; mono.
Qed.

Lemma eigenvalue_nearby : exists2 lambda, 6 * S * `|lambda - z| <= 1 & is_eigenvalue A lambda.
Proof.
have S6 : 0 < 6 * S by rewrite mulr_gt0 ?numeral_gt0.
have room : 0 < 1 - S * eps.
  rewrite -(pmulr_rgt0 _ (numeral_gt0 C 5)); linear (ltr_le_add eps_small (ler0n C 5)).
have [|||||W /independent_column W0 inside] :=
  @lyapunov _ _ A z archi _ w (fun x => (1 - S * eps) * forward x) (fun x => S * nu * across x)
    eps (6 * S)^-1 _ _ eps0.
- exact: (seminorm_times forwardP (ltW room)).
- by move=> x; nonneg.
- by rewrite -div1r ltr_pdivl_mulr // mulrC.
- move=> x; rewrite -/T; have tau_enough : r * S <= (1 - S * eps) * tau.
    by apply: (le_cancel (numeral_gt0 C 5)); linear (tau_ge +++ tau *** ltW eps_small).
  linear (nu *** across_grows x +++ (1 - S * eps) *** forward_small x
          +++ forward x *** (nu *** tau_enough +++ (1 - S * eps) *** eps_ge)).
- move=> u u0; rewrite [u]mx11_scalar mul_mx_scalar /across projectZ project_self scaler0 fro0 mulr0.
  rewrite /forward alongZ along_self // mulr1 !mulr_gt0 // normr_gt0.
  by apply: contra_neq u0 => zero; rewrite [u]mx11_scalar zero raddf0.
have [lambda /ltW] := belongs_eigenvalue inside W0.
by rewrite -div1r ler_pdivl_mulr // mulrC; exists lambda.
Qed.

Theorem N2_eigenpair : exists lambda v,
  [/\ eigenpair A lambda v, along w v = 1, `|lambda - z| <= eps & ‖v - w‖ <= tau * ‖w‖].
Proof.
have [lambda near [x [x0 Ax]]] := eigenvalue_nearby.
have Tx : T *m x = (lambda - z) *: x by rewrite shift_mul Ax scalerBl.
have narrow : across x <= tau * forward x.
  have := across_grows x; rewrite Tx {2}/across projectZ froZ -/(across x) => grows.
  by apply: (le_cancel (numeral_gt0 C 4));
    linear (6 *** grows +++ across x *** near +++ forward x *** tau_ge).
have along0 : along w x != 0.
  apply: contra_neq x0 => zero; move: narrow; rewrite /forward zero normr0 mul0r mulr0 => /fro_le0.
  by rewrite /project -/(along w x) zero scale0r subr0.
have pos : 0 < forward x by rewrite mulr_gt0 ?normr_gt0.
exists lambda, ((along w x)^-1 *: x); split; first split.
- by rewrite scaler_eq0 invr_eq0 negb_or along0.
- by rewrite -scalemxAr Ax !scalerA mulrC.
- by rewrite alongZ mulVf.
- have := forward_small x; rewrite Tx (seminormZ forwardP) => small.
  by apply: (le_cancel pos); linear (small +++ nu *** narrow +++ forward x *** eps_ge).
rewrite -{2}(scalerK along0 w) -scalerBr froZ normfV ler_pdivr_mull ?normr_gt0 //.
by rewrite mulrCA.
Qed.

Theorem N2_condition lambda v S' : A *m v = lambda *: v -> along w v = 1 ->
    `|lambda - z| <= eps -> ‖v - w‖ <= tau * ‖w‖ ->
    S * (eps + nu * tau) < 1 -> S * (1 + tau) <= S' * (1 - S * (eps + nu * tau)) ->
  inverse_at_most A lambda v S'.
Proof.
move=> Av v1 near close; rewrite -subr_gt0 => room S'_ge.
apply: inverse_at_most_intro => [|u d vu].
  by rewrite -(pmulr_lge0 _ room) (le_trans _ S'_ge) //; nonneg.
set y := _ - d *: v; pose x := u - along w u *: v.
have longer : ‖u‖ <= ‖x‖ by apply: orthogonal_step; rewrite dotN dotZ dotC vu conjC0 mulr0 oppr0.
have x_along : along w x = 0 by rewrite /x -scaleNr alongD alongZ v1 mulr1 subrr.
have wx : dot w x = 0 by rewrite -[LHS](divfK (dot_self_neq0 w0)) -/(along w x) x_along mul0r.
have image : T *m x = y + d *: v + (lambda - z) *: x.
  by rewrite /y /x mulmxBr -scalemxAr !shift_mul Av; entrywise.
have first : `|d| * ‖w‖ <= nu * ‖x‖ + ‖y‖.
  have -> : `|d| * ‖w‖ = forward (T *m x - y).
    by rewrite image -addrA addrC addKr /forward alongD !alongZ v1 x_along mulr0 addr0 mulr1.
  apply: le_trans (seminormB forwardP _ _) _; mono; last exact: along_le.
  by apply: le_trans (along_image A z wx) _; mono.
have second : ‖project w (T *m x)‖ <= ‖y‖ + `|d| * (tau * ‖w‖) + eps * ‖x‖.
  rewrite image 2!projectD !projectZ (project_id wx); apply: froD_le; last by rewrite froZ; mono.
  by apply: froD_le (project_le _ _) _; rewrite froZ /project -/(along w v) v1 scale1r; mono.
have [_ /(_ _ wx)] := conditioned; rewrite -/T => bound; apply: le_trans longer (le_cancel room _).
linear (bound +++ S *** (second +++ tau *** first) +++ ‖y‖ *** S'_ge).
Qed.
End OnePair.
