(** * From the invariant subspaces of the blocks to the counts, and to Theorem S7 and Lemma S8 *)
From Certeig Require Export Blocks Angles.

Section AllBlocks.
Variables (C : numClosedFieldType) (n : nat) (A : 'M[C]_n) (I : finType) (k : I -> nat).
Variables (V : forall J, 'M[C]_(n, k J)) (M : forall J, 'M[C]_(k J)) (D : I -> pred C).
Hypotheses (free : forall J, independent (V J)) (invariant : forall J, A *m V J = V J *m M J).
Hypothesis located : forall J z, is_eigenvalue (M J) z -> D J z.
Hypothesis disjoint : forall J K z, D J z -> D K z -> J = K.

Lemma at_most_one z : (\sum_J D J z <= 1)%N.
Proof.
have [J DJ|none] := pickP (D^~ z); last by rewrite big1 // => J _; rewrite none.
rewrite (bigD1 J) //= DJ big1 // => K; case DK: (D K z) => //.
by rewrite (disjoint DJ DK) eqxx.
Qed.

(** Each set holds the eigenvalues of its block. The blocks fill the space, so it holds no others. *)
Theorem exact_counts s : (\sum_J k J)%N = n -> eigenvalues A s ->
  (forall J, eigenvalues (M J) (filter (D J) s)) /\ (forall z, z \in s -> exists J, D J z).
Proof.
move=> total As; pose covered := [pred z | [exists J, D J z]].
have part J : exists t rest, [/\ eigenvalues (M J) t, size t = k J & perm_eq (filter (D J) s) (t ++ rest)].
  have [t Mt] := eigenvalues_exist (M J); have [rest split_s _] := deflation (@free J) (invariant J) As Mt.
  exists t, (filter (D J) rest); split; rewrite ?(size_eigenvalues Mt) //.
  have /all_filterP{1}<- : all (D J) t by apply/allP => z /(mem_eigenvalues _ Mt)/located.
  by rewrite -filter_cat perm_filter.
have low J : (k J <= count (D J) s)%N.
  by have [t [rest [_ <- /perm_size]]] := part J; rewrite size_filter size_cat => ->; apply: leq_addr.
have high : (\sum_J count (D J) s <= count covered s)%N.
  elim: (s) => [|z t IH] /=; first by rewrite big1.
  rewrite big_split leq_add //=; case: existsP => [_|none]; first exact: at_most_one.
  by rewrite big1 // => J _; case DJ: (D J z) => //; case: none; exists J.
have [sum_low] := leqif_sum (fun J (_ : true) => leqif_eq (low J)); rewrite total -(size_eigenvalues As) in
sum_low *.
rewrite eqn_leq sum_low (leq_trans high (count_size _ _)) => /esym/forallP same; split=> [J|].
  have [t [rest [Mt size_t split_s]]] := part J; apply: eigenvalues_perm Mt _; have /eqP := perm_size split_s.
  rewrite size_filter -(eqP (same J)) size_cat size_t -{1}[k J]addn0 eqn_add2l eq_sym size_eq0 => /eqP none.
  by rewrite perm_sym -[t]cats0 -none.
have /allP all_covered : all covered s by rewrite all_count eqn_leq count_size (leq_trans sum_low).
by move=> z /all_covered/existsP.
Qed.

(** S7: if there are no more distinct eigenvalues than blocks, each block has one. *)
Theorem one_each : (forall J, 0 < k J)%N ->
    (forall zs, uniq zs -> (forall z, z \in zs -> is_eigenvalue A z) -> size zs <= #|I|)%N ->
  forall J y z, is_eigenvalue (M J) y -> is_eigenvalue (M J) z -> y = z.
Proof.
move=> wide few J; have /fin_all_exists[pick picked] K : exists z, is_eigenvalue (M K) z.
  have [[|z t] Mt] := eigenvalues_exist (M K).
    by have /eqP := size_eigenvalues Mt; rewrite ltn_eqF ?wide.
  by exists z; apply/(mem_eigenvalues _ Mt)/mem_head.
suff same z : is_eigenvalue (M J) z -> z = pick J by move=> y z /same-> /same->.
have pick_inj : injective pick.
  by move=> K L KL; apply: disjoint (located (picked K)) _; rewrite KL; apply: located.
move=> Mz; have [/mapP[K _ zK]|new] := boolP (z \in map pick (enum I)).
  by rewrite zK (@disjoint J K z) ?located // zK.
have : (size (z :: map pick (enum I)) <= #|I|)%N; last by rewrite /= size_map -cardE ltnn.
apply: few => [|y /predU1P[->|/mapP[K _ ->]]]; first by rewrite /= new map_inj_uniq ?enum_uniq.
  exact: eigenvalue_restrict (@free J) (invariant J) Mz.
exact: eigenvalue_restrict (@free K) (invariant K) (picked K).
Qed.
End AllBlocks.

Section OneBlock.
Variables (C : numClosedFieldType) (n k : nat) (A : 'M[C]_n) (X V : 'M[C]_(n, k)) (N M : 'M[C]_k).
Variables (c reach spread drift error : C).
Hypothesis block : invariant_block A X c N reach spread drift error V M.

(** S7: a block's only eigenvalue is the mean. *)
Lemma near_mean z : (0 < k)%N -> (forall y, is_eigenvalue M y -> y = z) -> `|z - (c + \tr N / k%:R)| <= drift.
Proof.
rewrite -(ltr0n C) => wide single; have [s Ms] := eigenvalues_exist M; have := trace_near block.
rewrite (trace_eigenvalues Ms) (eq_big_seq (fun=> z)) => [|y /(mem_eigenvalues _ Ms)/single//].
rewrite big_const_seq count_predT (size_eigenvalues Ms) iter_addr_0 mxtraceD mxtrace_scalar => near.
apply: (le_cancel wide); rewrite -{1}(gtr0_norm wide) -normrM mulrBr mulrDr [_ * (_ / _)]mulrC divfK ?gt_eqF
  //.
by rewrite !mulr_natl in near *.
Qed.

Lemma S8 (W : 'M_(n, k)) point z : independent W -> belongs A (pred1 point) W -> `|point - c| < reach ->
  is_eigenvalue M z -> z = point.
Proof.
move=> free kernel near [u [u0 Mu]].
have /(basis_spans block)[G WG] : belongs A (open_disc c reach) W by apply: belongs_weaken kernel => y /eqP->.
have Gu : G \in unitmx by apply: independent_unit => y Gy; apply: free; rewrite WG -mulmxA Gy mulmx0.
apply/eqP; apply: (@eigenvector_belongs _ _ A (pred1 point) z (V *m u)).
  by split; [apply: independent_neq0 (basis_independent block) u0
    | rewrite mulmxA (basis_invariant block) -mulmxA Mu scalemxAr].
by rewrite -(mulmxK Gu V) -WG; do 2!apply: belongs_mul.
Qed.

(** A block of width 1 is an eigenpair. *)
Lemma narrow_block (j : 'I_k) : k = 1%N -> exists z,
  [/\ eigenvalues M [:: z], eigenpair A z (col j V), A *m V = z *: V &
      forall S, 0 <= S -> quotient_inverse A V z S -> inverse_at_most A z (col j V) S].
Proof.
move=> narrow; have := basis_independent block; have := basis_invariant block.
move: (V) (M) j; rewrite narrow => v m j;
  rewrite col_id [m]mx11_scalar mul_mx_scalar => Av /independent_column v0.
exists (m 0 0); split=> //; first exact: eigenvalues_scalar.
move=> S S0 bound; apply: inverse_at_most_intro => // u d vu.
have [|h] := bound u ((A - (m 0 0)%:M) *m u - d *: v) d%:M; first by rewrite mul_mx_scalar subrK.
apply: le_trans; rewrite [h]mx11_scalar mul_mx_scalar.
by apply: orthogonal_step; rewrite dotN dotZ dotC vu conjC0 mulr0 oppr0.
Qed.
End OneBlock.
