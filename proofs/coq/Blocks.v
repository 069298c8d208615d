(** * One block of an approximate decomposition has a true invariant subspace (Theorems S3 and S4)

    The letters are those of proofs/spectrum.md, and [w K] is an upper bound on 1/γ_KJ. *)
From Certeig Require Export Frames.

Section Conclusions.
Variables (C : numClosedFieldType) (n k : nat) (A : 'M[C]_n).

(** What is known of a block X with the rows U of the inverse, and with Λ = c + N. *)
Record block_bounds (X : 'M_(n, k)) (U : 'M_(k, n)) N (c rho kappa b r x : C) f : Prop := BlockBounds {
  block_fitted : fitted N rho kappa f;
  block_rows : exists2 y, norm2_at_most U y & kappa * y <= b;
  block_residual : norm2_at_most (A *m X - X *m (c%:M + N)) r;
  block_columns : norm2_at_most X x }.

(** What S3 says of the block: AV = VM with V near X and M near Λ. *)
Record invariant_block (X : 'M_(n, k)) (c : C) (N : 'M_k) (reach spread drift error : C) V M : Prop :=
  InvariantBlock {
    basis_independent : independent V;
    basis_invariant : A *m V = V *m M;
    basis_near : forall j, ‖col j V - col j X‖ <= error;
    basis_spans : forall p (W : 'M_(n, p)), belongs A (open_disc c reach) W -> exists G, W = V *m G;
    eigenvalue_near : forall z, is_eigenvalue M z -> `|z - c| <= spread;
    trace_near : `|\tr M - \tr (c%:M + N)| <= k%:R * drift }.

(** What S4 says: on the quotient by the span of V, A - z has an inverse of norm at most S. *)
Definition quotient_inverse (V : 'M_(n, k)) z S :=
  forall u y g : 'cV__, (A - z%:M) *m u = y + V *m g -> exists h, ‖u - V *m h‖ <= S * ‖y‖.
End Conclusions.

Section Blocks.
Variables (C : numClosedFieldType) (n : nat) (A : 'M[C]_n) (I : finType) (k : I -> nat).
Variables (X : forall K, 'M[C]_(n, k K)) (U : forall K, 'M[C]_(k K, n)) (N : forall K, 'M[C]_(k K)).
Variables (c rho kappa b r x : I -> C) (norm : forall K, 'cV[C]_(k K) -> C).
Arguments norm : clear implicits.
Hypotheses (archi : archimedean C) (XU : frame X U).
Hypothesis bounds : forall K,
  block_bounds A (X K) (U K) (N K) (c K) (rho K) (kappa K) (b K) (r K) (x K) (norm K).

Let fit K := block_fitted (bounds K).
Let normP K := fitted_seminorm (fit K).
Let rho0 K : 0 <= rho K. Proof. exact: fitted_rho (fit K). Qed.
Let r0 K : 0 <= r K. Proof. by case: (block_residual (bounds K)). Qed.
Let x0 K : 0 <= x K. Proof. by case: (block_columns (bounds K)). Qed.
Let b0 K : 0 <= b K.
Proof. by have [y [y0 _]] := block_rows (bounds K); apply/le_trans/mulr_ge0/y0/(fitted_kappa (fit K)). Qed.

(** The length of the coordinates of [v] in block K, and the most that the residuals add to its image. *)
Let part K (v : 'cV_n) := norm K (U K *m v).
Let push (v : 'cV_n) := \sum_K (A *m X K - X K *m ((c K)%:M + N K)) *m (U K *m v).
Let mass v := \sum_K r K * part K v.

Let partP K : seminorm (part K). Proof. exact: seminorm_after. Qed.
Let part0 K v : 0 <= part K v. Proof. exact: seminorm_ge0 (partP K) v. Qed.
Let mass0 v : 0 <= mass v. Proof. by rewrite /mass; nonneg. Qed.

Lemma mass_seminorm : seminorm mass.
Proof.
split=> // [u v|z v]; last by rewrite mulr_sumr; apply: eq_bigr => K _; rewrite (seminormZ (partP K)) mulrCA.
by rewrite -big_split; apply: ler_sum => K _; rewrite /= -mulrDr le_times ?(seminormD (partP K)).
Qed.

Lemma part_le K v : part K v <= b K * ‖v‖.
Proof.
have [y [_ Uy] ky] := block_rows (bounds K); have kappa0 := fitted_kappa (fit K).
apply: le_trans (fitted_below (fit K) _) _; linear (kappa K *** Uy v +++ ‖v‖ *** ky).
Qed.

Lemma in_fitted_norm K (W : 'M_(n, k K)) t u : norm2_at_most W t -> ‖W *m u‖ <= t * norm K u.
Proof. by move=> [t0 Wt]; rewrite (le_trans (Wt u)) // le_times ?(fitted_above (fit K)). Qed.

Lemma part_push K v : part K (push v) <= b K * mass v.
Proof.
rewrite (le_trans (part_le _ _)) // le_times // (le_trans (seminorm_sum (fro_seminorm _ _) _ _)) //.
by apply: ler_sum => L _; apply/in_fitted_norm/(block_residual (bounds L)).
Qed.

Lemma coordinates K z v :
  U K *m ((A - z%:M) *m v) = (c K - z) *: (U K *m v) + (N K *m (U K *m v) + U K *m push v).
Proof.
have -> : push v = A *m v - \sum_L X L *m (((c L)%:M + N L) *m (U L *m v)).
  rewrite -{2}[v]mul1mx -(frame_complete XU) mulmx_suml mulmx_sumr -sumrB.
  by apply: eq_bigr => L _; rewrite mulmxBl !mulmxA.
rewrite [in RHS]mulmxBr mulmx_sumr (bigD1 K) //= big1 => [|L LK]; last first.
  by rewrite mulmxA (frame_other XU) 1?eq_sym // mul0mx.
rewrite addr0 [U K *m (X K *m _)]mulmxA (frame_same XU) mul1mx shift_mul mulmxBr mulmxDl mul_scalar_mx.
rewrite -scalemxAr; move: (U K *m (A *m v)) (N K *m (U K *m v)) => Av Nv; move: (U K *m v) => Uv.
by apply/matrixP => i j; rewrite !mxE; move: (Av i j) (Nv i j) (Uv i j) => *; ring.
Qed.

Lemma off_centre K v : norm K (N K *m (U K *m v) + U K *m push v) <= rho K * part K v + b K * mass v.
Proof. exact: le_trans (seminormD (normP K) _ _) (fitted_offset (fit K) _ +++ part_push K v). Qed.

Lemma contracts K v : part K ((A - (c K)%:M) *m v) <= rho K * part K v + b K * mass v.
Proof. by rewrite {1}/part coordinates subrr scale0r add0r off_centre. Qed.

Lemma expands K z v :
  `|c K - z| * part K v <= part K ((A - z%:M) *m v) + (rho K * part K v + b K * mass v).
Proof.
rewrite -(seminormZ (normP K)); apply: le_trans (lexx _ +++ off_centre K v).
by apply: le_trans (seminormB (normP K) _ _); rewrite coordinates addrK.
Qed.

(** ** The hypotheses of S3 for one block J *)

Variables (J : I) (a q m omega : C) (w : I -> C).
Hypotheses (w0 : forall K, 0 <= w K) (w_ge : forall K, K != J -> 1 <= w K * (`|c K - c J| - rho K - a)).
Hypotheses (q_ge : \sum_(K | K != J) b K * r K * w K <= q) (m_ge : \sum_(K | K != J) b K * x K * w K <= m).
Hypotheses (q_lt1 : q < 1) (omega_ge : r J <= omega * (1 - q)) (within_reach : rho J + b J * omega < a).

Let room : 0 < 1 - q. Proof. by rewrite subr_gt0. Qed.
Let q0 : 0 <= q. Proof. by apply: le_trans q_ge; nonneg. Qed.
Let m0 : 0 <= m. Proof. by apply: le_trans m_ge; nonneg. Qed.
Let omega0 : 0 <= omega. Proof. by rewrite -(pmulr_lge0 _ room) (le_trans _ omega_ge). Qed.
Let a0 : 0 < a. Proof. by apply: le_lt_trans within_reach; nonneg. Qed.
Let T := A - (c J)%:M.
Let inside p (W : 'M_(n, p)) := belongs A (open_disc (c J) a) W.

Lemma outer_part K z t v : K != J -> `|z - c J| + t <= a ->
  (1 + t * w K) * part K v <= w K * (part K ((A - z%:M) *m v) + b K * mass v).
Proof.
move=> KJ near; have triangle := ler_dist_add z (c K) (c J).
linear (w K *** expands K z v +++ part K v *** w_ge KJ +++ (w K * part K v) *** (triangle +++ near)).
Qed.

Lemma outer_part_centre K t v : K != J -> t <= a ->
  (1 + t * w K) * part K v <= w K * (part K (T *m v) + b K * mass v).
Proof. by move=> KJ ta; apply: outer_part; rewrite // subrr normr0 add0r. Qed.

(** The other blocks hold no more of [v] than a residual of length [t] would put there. *)
Let outer_small v t := forall K, K != J -> part K v <= w K * (b K * t).

Lemma outer_sum (y : I -> C) total v t : (forall K, 0 <= y K) -> \sum_(K | K != J) b K * y K * w K <= total ->
  0 <= t -> outer_small v t -> \sum_(K | K != J) y K * part K v <= total * t.
Proof.
move=> y0 sum_le t0 small; apply: le_trans (ler_wpmul2r t0 sum_le); rewrite mulr_suml.
by apply: ler_sum => K KJ; linear (y K *** small K KJ).
Qed.

Lemma outer_mass v t : 0 <= t -> outer_small v t -> mass v <= r J * part J v + q * t.
Proof. by move=> t0 small; rewrite /mass (bigD1 J) //= ler_add2l outer_sum. Qed.

Lemma outer_length v t : 0 <= t -> outer_small v t -> ‖v - X J *m (U J *m v)‖ <= m * t.
Proof.
move=> t0 /(outer_sum x0 m_ge t0); apply: le_trans.
rewrite -{1}[v]mul1mx -(frame_complete XU) mulmx_suml (bigD1 J) //= mulmxA addrC addKr.
apply: le_trans (seminorm_sum (fro_seminorm _ _) _ _) _; apply: ler_sum => K _.
by rewrite -mulmxA; apply/in_fitted_norm/(block_columns (bounds K)).
Qed.

(** ** The invariant subspace of the reach is at least as wide as the block *)

Lemma wide_enough : exists2 W : 'M_(n, k J), independent W & inside W.
Proof.
pose t := rho J + b J * omega; pose g v := \sum_(K | K != J) r K * w K * part K v.
apply: (@lyapunov _ _ A _ archi _ (X J) (fun v => (1 - q) * part J v) (fun v => b J * g v) t) => //.
- exact/seminorm_times/ltW.
- by move=> v; rewrite /g; nonneg.
- by rewrite /t; nonneg.
- move=> v; rewrite -/T; pose rest := \sum_(K | K != J) r K * part K v.
  have split_mass : mass v <= r J * part J v + rest by rewrite /mass (bigD1 J).
  have outer : rest + t * g v <= g (T *m v) + q * mass v.
    apply: le_trans (lexx _ +++ ler_wpmul2r (mass0 v) q_ge).
    rewrite [t * _]mulr_sumr mulr_suml -!big_split /=; apply: ler_sum => K KJ.
    linear (r K *** outer_part_centre v KJ (ltW within_reach : t <= a)).
  have inner : part J (T *m v) <= _ := contracts J v; rewrite /t in outer *.
  linear (b J *** (outer +++ split_mass) +++ (1 - q) *** inner +++ (b J * part J v) *** omega_ge).
move=> u u0; rewrite /g big1 => [|K KJ]; last first.
  by rewrite /part mulmxA (frame_other XU) // mul0mx (seminorm0 (normP K)) mulr0.
rewrite mulr0 mulr_gt0 // /part mulmxA (frame_same XU) mul1mx.
exact: lt_le_trans (fro_gt0 u0) (fitted_above (fit J) u).
Qed.

(** ** It lies in a narrow cone about the block

    The orbit of one of its vectors under T/a tends to 0, so the maximum principle applies to it. *)
Section Cone.
Variable v : 'cV[C]_n.
Hypothesis v_inside : inside v.
Let orbit i := a ^- i *: (power T i *m v).

Let orbit0 : orbit 0 = v. Proof. by rewrite /orbit invr1 scale1r mul1mx. Qed.
Let orbitS K i : part K (T *m orbit i) = a * part K (orbit i.+1).
Proof.
rewrite -{1}(gtr0_norm a0) -(seminormZ (partP K)) scalerA exprS invfM mulVKf ?gt_eqF //.
by rewrite -scalemxAr mulmxA.
Qed.

Lemma orbit_outer t : (forall i, mass (orbit i) <= t) -> forall i, outer_small (orbit i) t.
Proof.
move=> light i K KJ; have t0 := le_trans (mass0 _) (light i); move: i.
apply: maximum_principle => [i|||M high top i] //; [exact: orbit_vanishes | nonneg |].
have := outer_part_centre (orbit i) KJ (lexx a); rewrite orbitS => step.
rewrite -(@ltr_pmul2l _ (1 + a * w K)); last by rewrite ltr_paddr ?ltr01 //; nonneg.
linear (ltr_le_add high (step +++ (w K * a) *** top i.+1 +++ (w K * b K) *** light i)).
Qed.

Lemma orbit_mass i : mass (orbit i) <= omega * part J v.
Proof.
move: i; apply: maximum_principle => [i|||M high top i] //;
  [exact: orbit_vanishes mass_seminorm _ _ | nonneg |].
have M0 : 0 < M by apply: le_lt_trans high; nonneg.
have inner : omega * part J (orbit i) < M.
  elim: i => [|i /ltW IH]; first by rewrite orbit0.
  have := contracts J (orbit i); rewrite orbitS -(ltr_pmul2l a0) => step.
  have := within_reach; rewrite -(ltr_pmul2l M0) => strict.
  linear (ltr_le_add strict (omega *** step +++ rho J *** IH +++ (omega * b J) *** top i)).
rewrite -(ltr_pmul2l room) in inner; have outer := outer_mass (ltW M0) (orbit_outer top i).
linear (ltr_le_add inner (outer +++ part J (orbit i) *** omega_ge)).
Qed.

Lemma cone_mass : mass v <= omega * part J v.
Proof. by have := orbit_mass 0; rewrite orbit0. Qed.

Lemma cone : outer_small v (omega * part J v).
Proof. by have := orbit_outer orbit_mass 0; rewrite orbit0. Qed.

Lemma cone_length : ‖v - X J *m (U J *m v)‖ <= m * (omega * part J v).
Proof. by apply: outer_length cone; nonneg. Qed.
End Cone.

Lemma determined p (W : 'M_(n, p)) : inside W -> U J *m W = 0 -> W = 0.
Proof.
move=> W_inside UW; apply: columns_eq0 => u; apply: fro_le0; have := cone_length (belongs_mul u W_inside).
by rewrite /part [U J *m _]mulmxA UW mul0mx mulmx0 subr0 (seminorm0 (normP J)) !mulr0.
Qed.

Lemma normalised_basis : exists2 V : 'M_(n, k J), inside V & U J *m V = 1%:M.
Proof.
have [W free W_inside] := wide_enough; exists (W *m invmx (U J *m W)); first exact: belongs_mul.
rewrite mulmxA mulmxV //; apply: independent_unit => u; rewrite -mulmxA.
by move/(determined (belongs_mul u W_inside))/free.
Qed.

Section Basis.
Variable V : 'M[C]_(n, k J).
Hypotheses (V_inside : inside V) (UV : U J *m V = 1%:M).
Let M := U J *m (A *m V).
Let own p (u : 'M_(k J, p)) : U J *m (V *m u) = u. Proof. by rewrite mulmxA UV mul1mx. Qed.

Lemma spans p (W : 'M_(n, p)) : inside W -> W = V *m (U J *m W).
Proof.
move=> W_inside; apply/subr0_eq/determined; first exact/belongs_sub/belongs_mul.
by rewrite mulmxBr own subrr.
Qed.

Lemma drift u : norm J ((M - ((c J)%:M + N J)) *m u) <= b J * omega * norm J u.
Proof.
have := coordinates J (c J) (V *m u); rewrite subrr scale0r add0r shift_mul mulmxBr -scalemxAr own => image.
rewrite opprD addrA mulmxBl shift_mul -!mulmxA image addrC addKr (le_trans (part_push _ _)) //.
by rewrite -mulrA le_times // -{2}(own u); apply/cone_mass/belongs_mul.
Qed.

Lemma eigenvalue_le (E : 'M_(k J)) t z : (forall u, norm J (E *m u) <= t * norm J u) -> is_eigenvalue E z ->
  `|z| <= t.
Proof.
move=> bound [u [u0 Eu]]; have := bound u; rewrite Eu (seminormZ (normP J)) ler_pmul2r //.
exact: lt_le_trans (fro_gt0 u0) (fitted_above (fit J) u).
Qed.

Lemma S3_for_basis :
  invariant_block A (X J) (c J) (N J) a (rho J + b J * omega) (b J * omega) (kappa J * omega * m) V M.
Proof.
split=> [u Vu||j|p W /spans->|z [u [u0 Mu]]|]; first by rewrite -(own u) Vu mulmx0.
- exact/spans/belongs_image.
- rewrite !colE; set e := delta_mx j 0; have := cone_length (belongs_mul e V_inside).
  have := fitted_below (fit J) e; rewrite fro_unit_vector /part own => short near.
  linear (near +++ (m * omega) *** short).
- by eexists.
- apply: (@eigenvalue_le (M - (c J)%:M)) => [y|]; last by exists u; split; rewrite // shift_mul Mu scalerBl.
  rewrite -[M - _](subrK (N J)) mulmxDl -addrA -opprD (le_trans (seminormD (normP J) _ _)) //.
  linear (drift y +++ fitted_offset (fit J) y).
rewrite -raddfB /=; have [s Es] := eigenvalues_exist (M - ((c J)%:M + N J)).
rewrite (trace_eigenvalues Es) (le_trans (ler_norm_sum _ _ _)) // -(size_eigenvalues Es) -sum1_size natr_sum.
rewrite mulr_suml !big_seq; apply: ler_sum => z /(mem_eigenvalues _ Es).
by rewrite mul1r; apply/eigenvalue_le/drift.
Qed.

Lemma S4_for_basis z f S : `|z - c J| <= a -> A *m V = z *: V ->
    0 <= f -> (forall K, K != J -> 1 + b J * omega * w K <= f) -> f * q < 1 -> f * m <= S * (1 - f * q) ->
  quotient_inverse A V z S.
Proof.
move=> near AV f0 f_ge fq S_ge u y g image; exists (U J *m u); set v := u - _.
have Uv : U J *m v = 0 by rewrite mulmxBr own subrr.
have vJ : part J v = 0 by rewrite /part Uv (seminorm0 (normP J)).
have {}image : (A - z%:M) *m v = y + V *m g.
  by rewrite mulmxBr mulmxA [_ *m V]shift_mul AV subrr mul0mx subr0.
have [P PE] : exists P, P = mass v + ‖y‖ by eexists.
have P0 : 0 <= P by rewrite PE; nonneg.
have inner : part J (V *m g) <= b J * P.
  have := coordinates J z v;
    rewrite image Uv scaler0 mulmx0 !add0r mulmxDr addrC /part => /(canRL (addrK _))->.
  by rewrite PE mulrDr (le_trans (seminormB (normP J) _ _)) // ler_add ?part_push ?part_le.
have small : outer_small v (f * P).
  move=> K KJ; have := @outer_part K z 0 v KJ; rewrite addr0 image => /(_ near) step.
  have triangle := seminormD (partP K) y (V *m g) +++ part_le K y +++ cone (belongs_mul g V_inside) KJ.
  rewrite PE in P0 inner *; have bound := f_ge K KJ.
  linear (step +++ w K *** (triangle +++ (w K * b K * omega) *** inner +++ (b K * (mass v + ‖y‖)) *** bound)).
have fP0 := mulr_ge0 f0 P0; have := outer_mass fP0 small; have := outer_length fP0 small.
rewrite Uv vJ mulmx0 subr0 PE => length light; rewrite -subr_gt0 in fq; apply: (le_cancel fq).
linear ((1 - f * q) *** length +++ (f * m) *** light +++ ‖y‖ *** S_ge).
Qed.
End Basis.

Theorem S3_S4 : exists V M,
  invariant_block A (X J) (c J) (N J) a (rho J + b J * omega) (b J * omega) (kappa J * omega * m) V M /\
  forall z f S, `|z - c J| <= a -> A *m V = z *: V ->
      0 <= f -> (forall K, K != J -> 1 + b J * omega * w K <= f) -> f * q < 1 -> f * m <= S * (1 - f * q) ->
    quotient_inverse A V z S.
Proof.
have [V V_inside UV] := normalised_basis; exists V, (U J *m (A *m V)).
by split; [apply: S3_for_basis | apply: S4_for_basis].
Qed.
End Blocks.
