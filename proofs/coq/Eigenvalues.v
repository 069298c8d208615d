(** * Eigenvalues, invariant subspaces and the characteristic polynomial *)
From Certeig Require Export Norms.

Section Eigenvalues.
Variable C : numClosedFieldType.

(** ** Independent columns *)

Definition independent n k (V : 'M[C]_(n, k)) := forall u : 'cV_k, V *m u = 0 -> u = 0.

Lemma columns_eq0 m n (A : 'M[C]_(m, n)) : (forall u : 'cV_n, A *m u = 0) -> A = 0.
Proof. by move=> A0; apply: norm2_eq0; split=> // u; rewrite A0 fro0 mul0r. Qed.

Lemma independent_cancel n k p (V : 'M[C]_(n, k)) (G : 'M_(k, p)) : independent V -> V *m G = 0 -> G = 0.
Proof. by move=> free VG; apply: columns_eq0 => u; apply: free; rewrite mulmxA VG mul0mx. Qed.

Lemma independent_rank n k (V : 'M[C]_(n, k)) : independent V -> \rank V = k.
Proof.
move=> free; rewrite -mxrank_tr; apply/eqP/inj_row_free => u /(congr1 trmx).
by rewrite trmx_mul trmxK trmx0 => /free/eqP; rewrite trmx_eq0 => /eqP.
Qed.

Lemma independent_unit n (A : 'M[C]_n) : independent A -> A \in unitmx.
Proof. by move=> /independent_rank/eqP; rewrite -row_free_unit. Qed.

Lemma independent_neq0 n k (V : 'M[C]_(n, k)) (u : 'cV_k) : independent V -> u != 0 -> V *m u != 0.
Proof. by move=> free; apply: contra_neq; apply: free. Qed.

Lemma independent_column n (v : 'cV[C]_n) : independent v <-> v != 0.
Proof.
split=> [free|v0 u]; first by rewrite -[v]mulmx1 independent_neq0 ?oner_neq0.
rewrite [u]mx11_scalar mul_mx_scalar => /eqP; rewrite scaler_eq0 (negPf v0) orbF => /eqP->.
exact: raddf0.
Qed.

(** ** The list of eigenvalues *)

Definition is_eigenvalue n (A : 'M[C]_n) z := exists v, eigenpair A z v.

Lemma shift_mul n p (A : 'M[C]_n) z (V : 'M_(n, p)) : (A - z%:M) *m V = A *m V - z *: V.
Proof. by rewrite mulmxBl mul_scalar_mx. Qed.

Lemma eigenvalues_exist n (A : 'M[C]_n) : {s | eigenvalues A s}.
Proof.
have [s] := closed_field_poly_normal (char_poly A).
by rewrite (monicP (char_poly_monic A)) scale1r; exists s.
Qed.

Lemma size_eigenvalues n (A : 'M[C]_n) s : eigenvalues A s -> size s = n.
Proof. by move=> As; have := size_char_poly A; rewrite As size_prod_XsubC => -[]. Qed.

Lemma mem_eigenvalues n (A : 'M[C]_n) s z : eigenvalues A s -> z \in s <-> is_eigenvalue A z.
Proof.
move=> As; rewrite -root_prod_XsubC -As -eigenvalue_root_char.
have -> : eigenvalue A z = (\det (A - z%:M)^T == 0).
  by rewrite /eigenvalue kermx_eq0 row_free_unit unitmxE unitfE negbK det_tr.
split=> [/det0P[v v0 /(congr1 trmx)]|[v [v0 Av]]].
  by rewrite trmx_mul trmxK trmx0 shift_mul => /subr0_eq; exists v^T; split; rewrite ?trmx_eq0.
by apply/det0P; exists v^T; rewrite ?trmx_eq0 // -trmx_mul shift_mul Av subrr trmx0.
Qed.

Lemma eigenvalues_scalar (z : C) : eigenvalues (z%:M : 'M_1) [:: z].
Proof. by rewrite /eigenvalues /char_poly det_mx11 !mxE big_seq1. Qed.

Lemma eigenvalues_perm n (A : 'M[C]_n) s t : eigenvalues A s -> perm_eq s t -> eigenvalues A t.
Proof. by move=> As /(perm_big _) same; rewrite /eigenvalues -same. Qed.

Lemma eigenvalues_unique n (A : 'M[C]_n) s t : eigenvalues A s -> eigenvalues A t -> perm_eq s t.
Proof.
rewrite /eigenvalues => -> {A}; elim: s t => [|z s IH] t same.
  by have := congr1 (fun p : {poly C} => size p) same; rewrite !size_prod_XsubC; case: (t).
have /perm_to_rem split_t : z \in t by rewrite -root_prod_XsubC -same root_prod_XsubC mem_head.
rewrite (permPr split_t) perm_cons; apply/IH/(mulfI (negbT (polyXsubC_eq0 z))).
by move: same; rewrite (perm_big _ split_t) !big_cons.
Qed.

Lemma trace_eigenvalues n (A : 'M[C]_n) s : eigenvalues A s -> \tr A = \sum_(z <- s) z.
Proof.
move=> As; have size_s := size_eigenvalues As.
have coefficient (t : seq C) : ('X * \prod_(z <- t) ('X - z%:P))`_(size t) = - \sum_(z <- t) z.
  elim: t => [|z t IH]; first by rewrite coefXM !big_nil oppr0.
  rewrite coefXM !big_cons /= mulrBl coefB IH coefCM.
  by have /monicP := monic_prod_XsubC t xpredT id; rewrite lead_coefE size_prod_XsubC /= => ->; ring.
apply: oppr_inj; rewrite -coefficient -As size_s coefXM.
by case: (n) (A) => [|m] B; [rewrite /mxtrace big_ord0 oppr0 | rewrite -char_poly_trace].
Qed.

(** ** Invariant subspaces *)

Lemma char_poly_similar n (P A B : 'M[C]_n) : P \in unitmx -> A *m P = P *m B -> char_poly A = char_poly B.
Proof.
move=> Pu AP; apply: (@mulIf _ (\det (map_mx polyC P))).
  by rewrite det_map_mx polyC_eq0 -unitfE.
by rewrite [RHS]mulrC -!det_mulmx mulmxBr mulmxBl -!map_mxM AP scalar_mxC.
Qed.

Lemma complete_basis k d (V : 'M[C]_(k + d, k)) : independent V ->
  exists2 P, P \in unitmx & V = P *m col_mx 1%:M 0.
Proof.
move=> /independent_rank rankV; have := mulmx_ebase V; rewrite rankV pid_mx_col => factored.
exists (col_ebase V *m block_mx (row_ebase V) 0 0 1%:M).
  by rewrite unitmx_mul col_ebase_unit unitmxE det_ublock det1 mulr1 -unitmxE row_ebase_unit.
by rewrite -[LHS]factored -!mulmxA mul_block_col mul_col_mx mul1mx mulmx1 !mul0mx mulmx0 !addr0.
Qed.

(** If AV = VM, the eigenvalues of A are those of M and those of the quotient by the span of V. *)
Lemma deflation n k (A : 'M[C]_n) (V : 'M_(n, k)) M s t :
    independent V -> A *m V = V *m M -> eigenvalues A s -> eigenvalues M t ->
  exists2 rest, perm_eq s (t ++ rest) &
    forall z, z \in rest -> exists x y, (A - z%:M) *m x = V *m y /\ forall u : 'cV_k, x != V *m u.
Proof.
move=> free; have /subnKC : (k <= n)%N by rewrite -(independent_rank free) rank_leq_row.
move: (n - k)%N => d size_n; case: n / size_n in A V free *.
have [P Pu ->] := complete_basis free => AV As Mt; have P_inj p := can_inj (@mulKmx _ _ p _ Pu).
have [B AP] : exists B, A *m P = P *m B by exists (invmx P *m (A *m P)); rewrite mulKVmx.
move: AV; rewrite mulmxA AP -!mulmxA => /P_inj; rewrite -[B]submxK in AP *.
rewrite mul_block_col mul_col_mx !mulmx1 !mulmx0 !addr0 mul1mx mul0mx => /eq_col_mx[top bottom].
rewrite {}top {}bottom in AP; have [rest Drest] := eigenvalues_exist (drsubmx B).
exists rest => [|z /(mem_eigenvalues _ Drest)[v [v0 Dv]]].
  apply: eigenvalues_unique As _; rewrite /eigenvalues big_cat /= -Mt -Drest (char_poly_similar Pu AP).
  rewrite /char_poly /char_poly_mx map_block_mx (scalar_mx_block k d) opp_block_mx add_block_mx.
  by rewrite map_mx0 subr0 det_ublock.
exists (P *m col_mx 0 v), (ursubmx B *m v); split=> [|u].
  rewrite shift_mul mulmxA AP scalemxAr -!mulmxA -mulmxBr mul_block_col scale_col_mx opp_col_mx add_col_mx.
  by rewrite mul_col_mx Dv !mulmx0 scaler0 !add0r subr0 subrr mul1mx mul0mx.
by apply: contra_neq v0; rewrite -mulmxA mul_col_mx mul0mx => /P_inj/eq_col_mx[].
Qed.

Lemma eigenvalue_restrict n k (A : 'M[C]_n) (V : 'M_(n, k)) M z :
  independent V -> A *m V = V *m M -> is_eigenvalue M z -> is_eigenvalue A z.
Proof.
move=> free AV [u [u0 Mu]]; exists (V *m u); split; first exact: independent_neq0.
by rewrite mulmxA AV -mulmxA Mu scalemxAr.
Qed.

(** ** Products of the matrices A - z *)

Fixpoint shifts n (A : 'M[C]_n) (s : seq C) := if s is z :: t then shifts A t *m (A - z%:M) else 1%:M.

Lemma shifts_cat n (A : 'M[C]_n) s t : shifts A (s ++ t) = shifts A t *m shifts A s.
Proof. by elim: s => [|z s /= ->]; rewrite ?mulmx1 ?mulmxA. Qed.

Lemma shifts_intertwine n k (A : 'M[C]_n) (V : 'M_(n, k)) M s :
  A *m V = V *m M -> shifts A s *m V = V *m shifts M s.
Proof.
move=> AV; elim: s => [|z s IH] /=; first by rewrite mul1mx mulmx1.
by rewrite -mulmxA mulmxBl AV -scalar_mxC -mulmxBr mulmxA IH mulmxA.
Qed.

Lemma shifts_eigenvector n (A : 'M[C]_n) (v : 'cV_n) z s :
  A *m v = z *: v -> shifts A s *m v = \prod_(y <- s) (z - y) *: v.
Proof.
move=> Av; elim: s => [|y s IH] /=; first by rewrite mul1mx big_nil scale1r.
by rewrite -mulmxA shift_mul Av -scalerBl -scalemxAr IH scalerA big_cons.
Qed.

Lemma cayley_hamilton n (A : 'M[C]_n) s : eigenvalues A s -> shifts A s = 0.
Proof.
case: n A => [|n] A As; first exact: flatmx0.
rewrite -(Cayley_Hamilton A) {}As; elim: s => [|z s /= ->]; first by rewrite big_nil rmorph1.
by rewrite big_cons mulrC rmorphM rmorphB /= horner_mx_X horner_mx_C.
Qed.

(** The columns of [K] lie in the invariant subspace of the eigenvalues in [D]. *)
Definition belongs n p (A : 'M[C]_n) (D : pred C) (K : 'M_(n, p)) := exists2 s, all D s & shifts A s *m K = 0.

Section Belongs.
Variables (n : nat) (A : 'M[C]_n) (D : pred C).

Lemma belongs_mul p q (K : 'M_(n, p)) (G : 'M_(p, q)) : belongs A D K -> belongs A D (K *m G).
Proof. by move=> [s Ds kill]; exists s; rewrite // mulmxA kill mul0mx. Qed.

Lemma belongs_image p (K : 'M_(n, p)) : belongs A D K -> belongs A D (A *m K).
Proof.
by move=> [s Ds kill]; exists s; rewrite // mulmxA (shifts_intertwine s erefl) -mulmxA kill mulmx0.
Qed.

Lemma belongs_sub p (K L : 'M_(n, p)) : belongs A D K -> belongs A D L -> belongs A D (K - L).
Proof.
move=> [s Ds sK] [t Dt tL]; exists (s ++ t); first by rewrite all_cat Ds.
rewrite shifts_cat mulmxBr -mulmxA sK (shifts_intertwine t (esym (shifts_intertwine s erefl))).
by rewrite -mulmxA tL !mulmx0 subr0.
Qed.

Lemma belongs_weaken (E : pred C) p (K : 'M_(n, p)) : subpred D E -> belongs A D K -> belongs A E K.
Proof. by move=> DE [s /(sub_all DE)]; exists s. Qed.

Lemma belongs_eigenvalue (x : 'cV_n) : belongs A D x -> x != 0 -> exists2 z, D z & is_eigenvalue A z.
Proof.
case=> s; elim: s x => [x _|z s IH x /andP[Dz Ds]] /=; first by rewrite mul1mx => ->; rewrite eqxx.
rewrite -mulmxA => /(IH _ Ds) later x0; have [|//] := eqVneq ((A - z%:M) *m x) 0.
by rewrite shift_mul => /subr0_eq; exists z => //; exists x.
Qed.

Lemma eigenvector_belongs z v : eigenpair A z v -> belongs A D v -> D z.
Proof.
move=> [v0 Av] [s /allP Ds]; rewrite (shifts_eigenvector s Av) => /eqP.
by rewrite scaler_eq0 (negPf v0) orbF prodf_seq_eq0 => /hasP[y /Ds Dy /eqP/subr0_eq->].
Qed.
End Belongs.

(** ** Real eigenvalues (Lemma S6) *)

Lemma conjugate_eigenvalue n (A : 'M[C]_n) z : map_mx conjC A = A -> is_eigenvalue A z -> is_eigenvalue A z^*.
Proof.
move=> real [v [v0 Av]]; exists (map_mx conjC v); split; first by rewrite map_mx_eq0.
by rewrite -{1}real -map_mxM Av map_mxZ.
Qed.

Lemma hermitian_real n (H : 'M[C]_n) v : adjoint H = H -> dot v (H *m v) \is Num.real.
Proof. by move=> hermitian; rewrite CrealE -dotC dot_adjoint hermitian. Qed.

Lemma hermitian_eigenvalue n (A B : 'M[C]_n) z :
    adjoint (B *m A) = B *m A -> adjoint B = B -> (forall v, dot v (B *m v) = 0 -> v = 0) ->
  is_eigenvalue A z -> z \is Num.real.
Proof.
move=> hA hB definite [v [v0 Av]]; have := hermitian_real v hA.
by rewrite -mulmxA Av -scalemxAr dotZ rpredMr ?hermitian_real // unitfE (contra_neq (definite v)).
Qed.

(** ** Approximate inverses (Lemmas S1 and S9) *)

Lemma near_identity n p (M : 'M[C]_n) (W : 'M_(n, p)) g :
  norm2_at_most (1%:M - M) g -> g < 1 -> ‖W‖ <= ‖M *m W‖ / (1 - g).
Proof.
move=> defect g1; apply: absorb g1 _; apply: le_trans (froD_le (lexx _) (norm2_mul_fro W defect)).
by rewrite mulmxBl mul1mx addrC subrK.
Qed.

Lemma near_identity_unit n (M : 'M[C]_n) g : norm2_at_most (1%:M - M) g -> g < 1 -> M \in unitmx.
Proof.
move=> defect g1; apply: independent_unit => u Mu; apply: fro_le0.
by have := near_identity u defect g1; rewrite Mu fro0 mul0r.
Qed.
End Eigenvalues.
