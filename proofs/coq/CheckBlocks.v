(** * Steps 1 to 3 of a `spectrum` claim: the hypotheses of S3, and the bound of S4 *)
From Coq Require Import BinInt.
From Certeig Require Export Exact Powers Counts.

(** An item of the witness's `blocks`, with its rows of `inverse` and its item of `kernels`. *)
Record block_witness T := BlockWitness {
  block_centre : complex T; reach : number T; inverse_rows : seq (seq (complex T));
  offset : seq (seq (complex T)); rho : number T; far_rho : number T; power_grids : seq Z;
  kernel : option (kernel_witness T) }.

(** The numbers κ, b, r and x of one block, and the b of the second fit that its neighbours use. *)
Record measures T := Measures {
  fitting : bool; kappa : number T; near_b : number T; far_b : number T;
  residual : number T; length : number T }.

(** If [valid], S3 holds for the block: [drift] is bω and [basis_error] is κωm.
    [inverse_sigma] is the S of S4. *)
Record conclusions T := Conclusions {
  valid : bool; drift : number T; basis_error : number T; inverse_sigma : option (number T) }.

Section Check.
Context {T : arithmetic} (n : nat) (op : operator T n).
Local Open Scope number_scope.
Implicit Types (d : disc T) (w : block_witness T).

Definition vector_rows d := Table (disc_count d) n (vectors d).
Definition columns_of d := ttranspose (vector_rows d).
Definition rows_of d w := Table (disc_count d) n (inverse_rows w).
Definition offset_of d w := Table (disc_count d) (disc_count d) (offset w).

Definition residual_bound d w x :=
  let X := columns_of d in let block := tadd (tscalar _ (block_centre w)) (offset_of d w) in
  up (fro_up (tsub (tmul (approximation op) X) (tmul X block)) + fro_up (tmul (spread op) (tmoduli X))
      + (delta op + epsilon op) * x).

(** [correction] bounds the distance from the block's rows of Y to those of the inverse of X. *)
Definition measure correction d w :=
  let sharp := (1 < disc_count d)%N && ~~ is0 (epsilon op) in
  let x := length_up sharp (columns_of d) in
  let y := length_up sharp (tadjoint (rows_of d w)) + correction in
  let norms := power_norms (offset_of d w) (power_grids w) in let P := size (power_grids w) in
  let kappa := kappa_of norms P (rho w) in
  Measures (fits norms P (rho w) && fits norms P (far_rho w)) kappa
           (up (kappa * y)) (up (kappa_of norms P (far_rho w) * y)) (residual_bound d w x) x.

(** An upper bound on 1/γ_KJ, or 0 if the reaches are not proved apart. *)
Definition inverse_gap (K J : block_witness T) :=
  let distance := sqrt_down (abs2 (csub (block_centre K) (block_centre J))) in
  let gap := down (distance - far_rho K - reach J) in
  if (Zero < gap) && (reach K + reach J <= distance) then up (ninv gap) else Zero.

Variables (count : nat) (disc_ : nat -> disc T) (block_ : nat -> block_witness T).

Definition defect_block K J :=
  let identity := tabulate _ _ (fun i j => real (if (K == J) && (i == j) then one else Zero)) in
  tsub identity (tmul_transpose (rows_of (disc_ K) (block_ K)) (vector_rows (disc_ J))).
Definition defect := sqrt_up (nsum count (fun K => nsum count (fun J => squares_up (defect_block K J)))).
Definition inverse_length := sqrt_up (nsum count (fun K => squares_up (rows_of (disc_ K) (block_ K)))).

Definition conclude (measures_ : nat -> measures T) J :=
  let own := measures_ J in
  let weights := mkseq (fun K => if K == J then Zero else inverse_gap (block_ K) (block_ J)) count in
  let weight := nth Zero weights in
  let over_others size := up (nsum count (fun K => far_b (measures_ K) * size (measures_ K) * weight K)) in
  let q := over_others (@residual T) in let m := over_others (@length T) in
  let omega := up (residual own / (one - q)) in
  let drift := near_b own * omega in
  let f := up (one + drift * largest count weight) in
  Conclusions
    [&& every count (fun K => fitting (measures_ K) && ((K == J) || (Zero < weight K))),
        q < one & rho (block_ J) + drift < reach (block_ J)]
    drift (kappa own * omega * m)
    (if [&& Zero <= drift, Zero <= f & f * q < one] then Some (up (f * m / (one - f * q))) else None).

Definition unmeasured := @Measures T false Zero Zero Zero Zero Zero.
Definition all_measures g :=
  let correction := up (g * inverse_length / (one - g)) in
  mkseq (fun J => measure correction (disc_ J) (block_ J)) count.

(** The conclusions for each block, unless Y is no approximate inverse of X. *)
Definition check_blocks :=
  let g := defect in
  if (sumn (mkseq (fun J => disc_count (disc_ J)) count) == n) && (g < one) then
    Some (conclude (nth unmeasured (all_measures g)))
  else None.
End Check.

Section Soundness.
Context {C : numClosedFieldType} {T : arithmetic}.
Variables (n : nat) (op : operator T n) (A : 'M[C]_n).
Hypotheses (archi : archimedean C) (enclosed : encloses op A).
Local Notation val := (@value C T).
Local Notation cval := (@complex_value C T).
Local Notation mx := (mx C).

Lemma residual_boundP d w x (X := mx (columns_of n d)) : norm2_at_most X (val x) ->
  norm2_at_most (A *m X - X *m ((cval (block_centre w))%:M + mx (offset_of d w)))
    (val (residual_bound op d w x)).
Proof.
move=> Xx; have [D [E [F [-> small_D small_E small_F]]]] := enclosed.
apply: norm2_weaken (le_up (lexx _)); rewrite !(values C) -[_ + E + F]addrA mulmxDl addrAC.
apply: norm2D (norm2M (norm2D (norm2_fro small_E) small_F) Xx); rewrite mulmxDl addrAC.
apply/norm2_fro/froD_le; apply: le_trans (le_fro_up _); first by rewrite mx_sub !mx_mul mx_add mx_scalar.
apply: fro_entrywise => i j; rewrite mx_mul 2!mxE (le_trans (ler_norm_sum _ _ _)) //; apply: ler_sum => l _.
by rewrite normrM ler_pmul ?small_D ?(le_moduli _ _ _).1.
Qed.

Lemma measureP correction d w U (ms := measure op correction d w) (own : bool) :
    ‖U - mx (rows_of n d w)‖ <= val correction -> fitting ms ->
  exists2 fit : C * ('cV__ -> C), own -> fit.1 = val (kappa ms) &
    block_bounds A (mx (columns_of n d)) U (mx (offset_of d w)) (cval (block_centre w))
      (val (if own then rho w else far_rho w)) fit.1 (val (if own then near_b ms else far_b ms))
      (val (residual ms)) (val (length ms)) fit.2.
Proof.
rewrite /ms /measure; move: (_ && ~~ _) => sharp /norm2_fro near.
have := length_upP (C := C) sharp (tadjoint (rows_of n d w));
  rewrite mx_adjoint => /norm2_adjoint/norm2D/(_ near).
rewrite addrC subrK -valueD => rows; have columns := length_upP (C := C) sharp (columns_of n d).
case/andP=> /(fitsP (C := C))[f near_fit] /(fitsP (C := C))[g far_fit].
case: own; [eexists (_, f) | eexists (_, g)]; [by [] | split | by [] | split]; try eassumption;
  by [apply: residual_boundP | eexists; [apply: rows | apply: le_up; rewrite valueM]].
Qed.

Lemma inverse_gapP (K J : block_witness T) (distance := `|cval (block_centre K) - cval (block_centre J)|) :
    0 < val (inverse_gap K J) ->
  1 <= val (inverse_gap K J) * (distance - val (far_rho K) - val (reach J)) /\
  val (reach K) + val (reach J) <= distance.
Proof.
rewrite /inverse_gap; set low := sqrt_down _; set gap := down _; rewrite !(values C).
have low_le : val low <= distance by apply: sqrt_down_le; rewrite /distance // abs2E csubE.
case: andP => [[gap0 apart] _|_]; last by rewrite ltxx.
split; last exact: le_trans low_le.
rewrite -(mulVf (lt0r_neq0 gap0)); mono; first by rewrite le_up // valueV.
by apply: down_le; rewrite !(values C); mono.
Qed.

(** The conclusions of S3 and S4 about the block of a disc. *)
Definition concludes d w (c : conclusions T) V M :=
  invariant_block A (mx (columns_of n d)) (cval (block_centre w)) (mx (offset_of d w)) (val (reach w))
    (val (rho w) + val (drift c)) (val (drift c)) (val (basis_error c)) V M /\
  forall z S, inverse_sigma c = Some S -> `|z - cval (block_centre w)| <= val (reach w) -> A *m V = z *: V ->
    quotient_inverse A V z (val S).

Variables (count : nat) (disc_ : nat -> disc T) (block_ : nat -> block_witness T).
Let X (K : 'I_count) := mx (columns_of n (disc_ K)).
Let Y (K : 'I_count) := mx (rows_of n (disc_ K) (block_ K)).

Lemma inverse_exists (g := defect n count disc_ block_) :
    (\sum_(J < count) disc_count (disc_ J))%N = n -> val g < 1 ->
  exists2 U, frame X U & forall K,
    ‖U K - Y K‖ <= val (up (g * inverse_length n count disc_ block_ / (one - g))).
Proof.
move=> total g1; pose identity := identity_block C (fun K : 'I_count => disc_count (disc_ K)).
have [g0 small] : 0 <= val g /\ \sum_K \sum_J ‖identity K J - Y K *m X J‖ ^+ 2 <= val g ^+ 2.
  apply: sqrt_upP; first by nonneg.
  rewrite nsumE; apply: ler_sum => K _; rewrite nsumE; apply: ler_sum => J _;
    apply: le_trans (le_squares_up _).
  rewrite mx_sub mx_mul_transpose -mx_transpose (_ : mx (tabulate _ _ _) = identity K J); first exact: lexx.
  by apply/matrixP => i j; rewrite mx_tabulate mxE value_of_real val_eqE; case: (_ && _); rewrite ?value1.
set y := inverse_length _ _ _ _; have [y0 short] : 0 <= val y /\ \sum_K ‖Y K‖ ^+ 2 <= val y ^+ 2.
  apply: sqrt_upP; first by nonneg.
  by rewrite nsumE; apply: ler_sum => K _; apply: le_squares_up.
have [U XU near] := S1 total g0 g1 y0 small short; exists U => [|K]; first exact: XU.
by apply: le_up; rewrite !(values C); apply: near.
Qed.

Definition block_holds (J : 'I_count) result :=
  [/\ exists V M, @concludes (disc_ J) (block_ J) result V M,
      val (rho (block_ J)) + val (drift result) < val (reach (block_ J)) &
      forall K, K != J -> val (reach (block_ K)) + val (reach (block_ J))
                          <= `|cval (block_centre (block_ K)) - cval (block_centre (block_ J))|].

Section OneBlock.
Variables (U : forall K : 'I_count, 'M[C]_(disc_count (disc_ K), n)) (correction : number T).
Variables (measures_ : nat -> measures T) (J : 'I_count).
Hypotheses (XU : frame X U) (U_near : forall K, ‖U K - Y K‖ <= val correction).
Hypothesis measured : forall K : 'I_count, measures_ K = measure op correction (disc_ K) (block_ K).
Let result := conclude count block_ measures_ J.

Lemma concludeP : valid result -> block_holds J result.
Proof.
rewrite /block_holds /concludes /result /conclude; set weight := nth Zero _.
set q := up (nsum _ _); set m := up (nsum _ _).
set omega := up (residual _ / _); set f := up (one + _); cbn [valid drift basis_error inverse_sigma].
rewrite !(values C) => /and3P[/everyP each q1 within_reach].
have weightE (K : 'I_count) : weight K = if K == J then Zero else inverse_gap (block_ K) (block_ J).
  by rewrite /weight nth_mkseq.
have pos K : K != J -> 0 < val (weight K) by have /andP[_] := each K; rewrite val_eqE (nltE C) => /orP[->|].
have w0 (K : 'I_count) : 0 <= val (weight K) by have [->|/pos/ltW//] := eqVneq K J; rewrite weightE eqxx.
split=> // [|K KJ]; last by have := pos K KJ; rewrite weightE (negPf KJ) => /inverse_gapP[].
have /fin_all_exists2[fit own_kappa bounds] (K : 'I_count) :=
  measureP (K == J) (U_near K) (etrans (congr1 (@fitting T) (esym (measured K))) (proj1 (andP (each K)))).
have sum_le (size : measures T -> number T) :
    \sum_(K | K != J) val (if K == J then near_b (measure op correction (disc_ K) (block_ K))
                           else far_b (measure op correction (disc_ K) (block_ K)))
                      * val (size (measure op correction (disc_ K) (block_ K))) * val (weight K)
    <= val (up (nsum count (fun K => nmul (nmul (far_b (measures_ K)) (size (measures_ K))) (weight K)))).
  apply: le_up; rewrite nsumE [leRHS](bigD1 J) //= weightE eqxx valueM mulr0 add0r.
  by apply: ler_sum => K /negPf->; rewrite measured 2![in leRHS]valueM.
have [|||V [M []]] := S3_S4 archi XU bounds (J := J) (a := val (reach (block_ J))) (omega := val omega)
  w0 _ (sum_le (@residual T)) (sum_le (@length T)) q1.
- by move=> K KJ; have := pos K KJ; rewrite weightE (negPf KJ) => /inverse_gapP[].
- by rewrite -ler_pdivr_mulr ?subr_gt0 // le_up // !(values C) measured.
- by rewrite eqxx -measured.
rewrite own_kappa ?eqxx // -measured => S3 S4; exists V, M; split=> // z S.
case: and3P => // -[drift0 f0 fq] [<-] near AV; apply: (S4 z (val f)) => // [K _|].
  by apply: le_up; rewrite !(values C) ler_add2l le_times // le_largest.
by rewrite -ler_pdivr_mulr ?subr_gt0 // le_up // !(values C).
Qed.
End OneBlock.

Theorem check_blocksP results : check_blocks op count disc_ block_ = Some results ->
  (\sum_(J < count) disc_count (disc_ J))%N = n /\
  forall J : 'I_count, valid (results J) -> block_holds J (results J).
Proof.
rewrite /check_blocks (nltE C) value1; case: andP => // -[/eqP total g1] [<-].
have {}total : (\sum_(J < count) disc_count (disc_ J))%N = n.
  by rewrite -[RHS]total sumnE big_map -(big_mkord xpredT (fun J => disc_count (disc_ J))) /index_iota subn0.
split=> // J; have [U XU near] := inverse_exists total g1.
by apply: (concludeP XU near) => K; rewrite nth_mkseq.
Qed.
End Soundness.
