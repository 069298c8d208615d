(** * Coordinates for a block decomposition: the inverse of X (Lemma S1) and fitted norms (Lemma S2) *)
From Certeig Require Export Orbits.

Section Frames.
Variable C : numClosedFieldType.

(** The blocks of columns [X K] form an invertible matrix, and the [U K] are the rows of its inverse. *)
Record frame n (I : finType) (k : I -> nat) (X : forall K, 'M[C]_(n, k K)) (U : forall K, 'M_(k K, n)) :=
  Frame {
    frame_complete : \sum_K X K *m U K = 1%:M;
    frame_same : forall K, U K *m X K = 1%:M;
    frame_other : forall K J, K != J -> U K *m X J = 0 }.

Section Inverse.
Variables (m : nat) (k : 'I_m -> nat).

Definition identity_block K J : 'M[C]_(k K, k J) := \matrix_(i, j) ((K == J) && (i == j :> nat))%:R.

Lemma identity_blockE K J : submxblock 1%:M K J = identity_block K J.
Proof. by apply/matrixP => i j; rewrite !mxE -tagnat.eq_Rank. Qed.

Lemma sum_by_blocks (F : 'I_(\sum_K k K) -> C) : \sum_i F i = \sum_K \sum_i F (tagnat.Rank K i).
Proof. by rewrite sig_big_dep (reindex _ tagnat.rank_bij_on); apply: eq_bigr => -[]. Qed.

Lemma fro_by_row_blocks p (W : 'M[C]_(\sum_K k K, p)) : ‖W‖ ^+ 2 = \sum_K ‖submxcol W K‖ ^+ 2.
Proof.
rewrite fro_sqr sum_by_blocks; apply: eq_bigr => K _; rewrite fro_sqr.
by do 2!apply: eq_bigr => ? _; rewrite mxE.
Qed.

Lemma fro_by_blocks (W : 'M[C]_(\sum_K k K)) : ‖W‖ ^+ 2 = \sum_K \sum_J ‖submxblock W K J‖ ^+ 2.
Proof.
rewrite fro_by_row_blocks; apply: eq_bigr => K _; rewrite -fro_tr fro_by_row_blocks.
by apply: eq_bigr => J _; rewrite -fro_tr; congr (‖_‖ ^+ 2); apply/matrixP => i j; rewrite !mxE.
Qed.

Theorem S1 n (X : forall K, 'M_(n, k K)) (Y : forall K, 'M_(k K, n)) g y :
    (\sum_K k K)%N = n -> 0 <= g -> g < 1 -> 0 <= y ->
    \sum_K \sum_J ‖identity_block K J - Y K *m X J‖ ^+ 2 <= g ^+ 2 -> \sum_K ‖Y K‖ ^+ 2 <= y ^+ 2 ->
  exists2 U, frame X U & forall K, ‖U K - Y K‖ <= g * y / (1 - g).
Proof.
move=> total; case: n / total in X Y * => g0 g1 y0 small short.
pose XX := \mxrow_K X K; pose YY := \mxcol_K Y K.
have defect : ‖1%:M - YY *m XX‖ <= g.
  apply: le_of_sqr => //; rewrite fro_by_blocks (le_trans _ small) //; do 2!apply: ler_sum => ? _.
  by rewrite submxblockB identity_blockE mul_mxcol_mxrow mxblockK.
have Yy : ‖YY‖ <= y by apply: le_of_sqr; rewrite // fro_by_row_blocks; under eq_bigr do rewrite mxcolK.
have := near_identity_unit (norm2_fro defect) g1; rewrite unitmx_mul => /andP[_ Xu].
have UX K J : submxcol (invmx XX) K *m X J = identity_block K J.
  by rewrite -identity_blockE -(mulVmx Xu) -[invmx XX in RHS]submxcolK mul_mxcol_mxrow mxblockK.
exists (submxcol (invmx XX)) => [|K].
  split=> [|K|K J KJ]; first by rewrite -mul_mxrow_mxcol submxcolK mulmxV.
    by apply/matrixP => i j; rewrite UX !mxE eqxx.
  by apply/matrixP => i j; rewrite UX !mxE (negPf KJ).
apply: le_trans (_ : ‖invmx XX - YY‖ <= _).
  apply: le_of_sqr; rewrite // fro_by_row_blocks -[Y K]mxcolK -submxcolB.
  by apply: (le_sum_term K) => J; nonneg.
apply: le_trans (near_identity _ (norm2_fro defect) g1) _; rewrite ler_pmul2r ?invr_gt0 ?subr_gt0 //.
by rewrite mulmxBr mulmxK // -{1}[YY]mul1mx -mulmxBl fro_mul_le.
Qed.
End Inverse.

(** [f] is a norm within a factor κ of the Euclidean one, in which [N] has norm at most ρ. *)
Record fitted k (N : 'M[C]_k) (rho kappa : C) (f : 'cV_k -> C) : Prop := Fitted {
  fitted_seminorm : seminorm f;
  fitted_rho : 0 <= rho;
  fitted_kappa : 0 <= kappa;
  fitted_above : forall u, ‖u‖ <= f u;
  fitted_below : forall u, f u <= kappa * ‖u‖;
  fitted_offset : forall u, f (N *m u) <= rho * f u }.

Lemma earlier_power_gt0 (rho : C) P p : 0 <= rho -> 0 < rho ^+ P -> (p <= P)%N -> 0 < rho ^+ p.
Proof.
move=> rho0 rhoP /subnK split_P; rewrite lt0r exprn_ge0 // andbT; apply: contraTneq rhoP => zero.
by rewrite -split_P exprD zero mulr0 ltxx.
Qed.

(** The norm is the greatest of the ‖N^p u‖/ρ^p for p ≤ P. *)
Theorem S2 k (N : 'M[C]_k) rho kappa P : 0 <= rho -> 0 < rho ^+ P ->
    norm2_at_most (power N P.+1) (rho ^+ P.+1) ->
    (forall p, (p <= P)%N -> norm2_at_most (power N p) (kappa * rho ^+ p)) ->
  exists f, fitted N rho kappa f.
Proof.
move=> rho0 rhoP [_ last] early.
have pos (p : 'I_P.+1) : 0 < rho ^+ p by apply: earlier_power_gt0 (leq_ord p).
pose F (u : 'cV_k) (p : 'I_P.+1) := ‖power N p *m u‖ / rho ^+ p.
have F0 u p : 0 <= F u p by rewrite /F; nonneg.
have [f attained top] : exists2 f, forall u, exists p, f u = F u p & forall u p, F u p <= f u.
  by exists (fun u => F u (sval (greatest_term (F0 u)))) => u; case: greatest_term => // p; exists p.
have least u t : (forall p, F u p <= t) -> f u <= t by have [p ->] := attained u.
have FZ z u p : F (z *: u) p = `|z| * F u p by rewrite /F -scalemxAr froZ mulrA.
have above u : ‖u‖ <= f u by have := top u ord0; rewrite /F mul1mx divr1.
exists f; split=> // [||u|u].
- split=> [u|u v|z u]; first exact: le_trans (above u).
    apply: least => p; apply: le_trans (top u p +++ top v p).
    by rewrite -mulrDl ler_pmul2r ?invr_gt0 // mulmxDr froD.
  apply/le_anti/andP; split; last by have [p ->] := attained u; rewrite -FZ.
  by apply: least => p; rewrite FZ le_times.
- by have [] := early 0%N isT; rewrite mulr1.
- by apply: least => p; rewrite ler_pdivr_mulr // mulrAC; case: (early p (leq_ord p)).
apply: least => p; rewrite ler_pdivr_mulr // mulmxA -powerSr mulrAC -exprS.
have := leq_ord p; rewrite leq_eqVlt => /predU1P[->|before].
  by apply: le_trans (last u) _; mono.
by rewrite mulrC -ler_pdivr_mulr ?(pos (@Ordinal P.+1 p.+1 before)) // (top u (@Ordinal P.+1 p.+1 before)).
Qed.
End Frames.
