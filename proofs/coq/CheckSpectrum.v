(** * The `spectrum` claim *)
From Certeig Require Export CheckBlocks CheckDiscs Lists.

Section Check.
Context {T : arithmetic} (n : nat) (st : setting T n).
Local Open Scope number_scope.
Implicit Types (d : disc T) (w : block_witness T) (c : conclusions T).

Definition disjoint_discs d e := ~~ within Closed (csub (centre d) (centre e)) (radius d + radius e).
Definition disc_contains d point r := within Closed (csub point (centre d)) (radius d - r).

(** S8: all the block's eigenvalues are at the disc's centre. *)
Definition is_point d w :=
  check_kernel st (disc_count d) (centre d) (kernel w) &&
    within Open (csub (centre d) (block_centre w)) (reach w).

Definition mean d w :=
  cadd (block_centre w) (cmul (ttrace (offset_of d w)) (real (ninv (whole (disc_count d))))).

(** The claimed disc contains the point of S8, else the disc of S7 if there are [few] distinct eigenvalues,
    else the disc of S3. *)
Definition check_location (point few : bool) d w c :=
  if point then Zero <= radius d
  else if few then disc_contains d (mean d w) (drift c)
  else disc_contains d (block_centre w) (rho w + drift c).

Definition check_kind (single : bool) d c :=
  match disc_kind d, inverse_sigma c with
  | Cluster, _ => true
  | Multiple, _ => (2 <= disc_count d)%N && single
  | Simple mu, Some S_ =>
    [&& disc_count d == 1%N, Zero <= S_ & check_simple st d mu S_ (radius d) (basis_error c)]
  | Simple _, None => false
  end.

Definition check_disc few d w c :=
  let point := is_point d w in let single := [|| point, few | disc_count d == 1%N] in
  [&& valid c, (0 < disc_count d)%N, check_location point few d w c &
      [&& basis_error c <= vector_radius d, check_real st d single point & check_kind single d c]].

Definition no_disc := @Disc T (real Zero) Zero 0 Cluster false [::] Zero.
Definition no_block := @BlockWitness T (real Zero) Zero [::] [::] Zero Zero [::] None.

Definition check_spectrum discs blocks radical :=
  let m := size discs in let disc_ := nth no_disc discs in let block_ := nth no_block blocks in
  if check_blocks (setting_operator st) m disc_ block_ is Some results then
    let few := check_radical st m radical in
    every m (fun J => every J (fun K => disjoint_discs (disc_ K) (disc_ J))) &&
    every m (fun J => check_disc few (disc_ J) (block_ J) (results J))
  else false.
End Check.

Section Soundness.
Context {C : numClosedFieldType} {T : arithmetic}.
Variables (n : nat) (st : setting T n) (A : 'M[C]_n).
Hypotheses (archi : archimedean C) (described : describes st A).
Local Notation val := (@value C T).
Local Notation cval := (@complex_value C T).

Lemma disjoint_discsP (d e : disc T) (z : C) : disjoint_discs d e -> in_disc d z -> in_disc e z -> False.
Proof.
rewrite /disjoint_discs (withinE C) csubE valueD => /negP apart zd ze;
  apply/apart/(le_trans (ler_dist_add z _ _)).
by rewrite distrC ler_add.
Qed.

Lemma disc_containsP (d : disc T) point r z : disc_contains d point r -> `|z - cval point| <= val r ->
  in_disc d z.
Proof.
rewrite /disc_contains (withinE C) csubE !(values C) /in_disc /below => inside near.
linear (ler_dist_add (cval point) z (cval (centre d)) +++ inside +++ near).
Qed.

Section OneDisc.
Variables (few : bool) (d : disc T) (w : block_witness T) (c : conclusions T).
Variables (V : 'M[C]_(n, disc_count d)) (M : 'M[C]_(disc_count d)).
Hypotheses (checked : check_disc st few d w c) (concluded : concludes A w c V M).
Hypothesis within_reach : val (rho w) + val (drift c) < val (reach w).
Hypothesis one_if_few : few -> forall y z, is_eigenvalue M y -> is_eigenvalue M z -> y = z.
Let block := concluded.1.

Lemma is_pointP z : is_point st d w -> is_eigenvalue M z -> z = cval (centre d).
Proof.
case/andP=> /(check_kernelP described)[W free kernel]; rewrite (withinE C) csubE.
exact: (S8 block free kernel).
Qed.

Lemma eigenvalues_in_disc z : is_eigenvalue M z -> in_disc d z.
Proof.
have /and4P[_ wide + _] := checked; rewrite /check_location => + Mz.
case: ifP => [/is_pointP/(_ Mz)->|_]; first by rewrite (nleE C) /in_disc subrr normr0.
case: ifP => [/one_if_few same|_] /disc_containsP; apply; last by rewrite valueD;
  apply: (eigenvalue_near block).
rewrite caddE cmulE ttraceE value_of_real valueV value_whole.
by apply: (near_mean block wide) => y /same; apply.
Qed.

Lemma check_discP s : eigenvalues A s -> eigenvalues M (filter (in_disc d) s) -> disc_holds A s d.
Proof.
move=> As Ms; have /and4P[_ wide _ /and3P[close real kind]] := checked; rewrite (nleE C) in close.
have column j : col j (mx C (columns_of n d)) = vector C n d j by apply/colP => i; rewrite mx_transpose !mxE.
have same : [|| is_point st d w, few | disc_count d == 1%N] ->
    forall y z, y \in filter (in_disc d) s -> z \in filter (in_disc d) s -> y = z.
  case/or3P=> [point|/one_if_few same|/eqP/(narrow_block block (Ordinal wide))[x [Mx _ _ _]]] y z.
  - by do 2!move=> /(mem_eigenvalues _ Ms)/(is_pointP point)->.
  - by move=> /(mem_eigenvalues _ Ms) + /(mem_eigenvalues _ Ms); apply: same.
  by rewrite !(perm_mem (eigenvalues_unique Ms Mx)) !inE => /eqP-> /eqP->.
split; first exact: size_eigenvalues Ms.
- exists V, M; split=> [|||j];
    [exact/independent_rank/(basis_independent block) | exact: basis_invariant block | by [] |].
  by rewrite -column (le_trans (basis_near block j)).
- by apply: (check_realP described As real same) => point z /(mem_eigenvalues _ Ms); apply: is_pointP.
move: kind; rewrite /check_kind; case: disc_kind => [//|/andP[two /same]//|mu].
case found: inverse_sigma => [S|] // /and3P[/eqP narrow S0 simple]; rewrite (nleE C) in S0.
have [z [Mz pair AV conditioned]] := narrow_block block (Ordinal wide) narrow.
have eigen : is_eigenvalue M z by apply/(mem_eigenvalues _ Mz)/mem_head.
have near := ltW (le_lt_trans (eigenvalue_near block eigen) within_reach).
have [||mu_ge smale] := check_simpleP described simple pair
  (conditioned _ S0 (concluded.2 z S found near AV)).
- by rewrite distrC; apply: eigenvalues_in_disc.
- by rewrite -(column (Ordinal wide)) (basis_near block).
by exists z, (col (Ordinal wide) V); split=> //; apply: perm_small_eq (eigenvalues_unique Ms Mz).
Qed.
End OneDisc.

Theorem check_spectrumP discs blocks radical : check_spectrum st discs blocks radical ->
  claim_holds A (Spectrum discs).
Proof.
rewrite /check_spectrum; set m := size discs; set disc_ := nth _ discs; set block_ := nth _ blocks.
case found: check_blocks => [results|] // /andP[/everyP apart /everyP checked] s As.
have [total holds] := check_blocksP archi (describes_operator described) found.
have {}holds (J : 'I_m) := holds J (proj1 (andP (checked J))).
have /fin_all_exists[V /fin_all_exists[M concluded]] (J : 'I_m) :
  exists V M, @concludes C T n A (disc_ J) (block_ J) (results J) V M by case: (holds J).
have within_reach (J : 'I_m) : val (rho (block_ J)) + val (drift (results J)) < val (reach (block_ J)).
  by case: (holds J).
have free J := basis_independent (concluded J).1; have invariant J := basis_invariant (concluded J).1.
have one_if_few J : check_radical st m radical -> forall y z, is_eigenvalue (M J) y ->
  is_eigenvalue (M J) z -> y = z.
  move=> /(check_radicalP described) few; move: J.
  pose D (J : 'I_m) := open_disc (cval (block_centre (block_ J))) (val (reach (block_ J))).
  apply: (one_each (D := D) free invariant) => [J z Mz|J K z DJ DK|J|]; rewrite ?card_ord //.
  - exact: le_lt_trans (eigenvalue_near (concluded J).1 Mz) (within_reach J).
  - apply/eqP/negPn/negP; have [_ _ /[apply]] := holds K; rewrite lt_geF //.
    by rewrite (le_lt_trans (ler_dist_add z _ _)) // distrC ltr_add.
  by have /and3P[] := checked J.
have disjoint (J K : 'I_m) (z : C) : in_disc (disc_ J) z -> in_disc (disc_ K) z -> J = K.
  move=> zJ zK; apply: val_inj; have [JK|KJ|//] := ltngtP J K.
    by case: (disjoint_discsP (everyP (apart K) (Ordinal JK)) zJ zK).
  by case: (disjoint_discsP (everyP (apart J) (Ordinal KJ)) zK zJ).
have located (J : 'I_m) := eigenvalues_in_disc (checked J) (concluded J) (one_if_few J).
have [own covered] := exact_counts free invariant located disjoint total As.
split=> [z|z /covered[J zJ]|_ /(In_nth no_disc)[J <-]].
- by rewrite (count_by_index no_disc); apply: at_most_one disjoint z.
- by apply/(has_nthP no_disc); exists J.
exact: check_discP (checked J) (concluded J) (within_reach J) (one_if_few J) s As (own J).
Qed.
End Soundness.
