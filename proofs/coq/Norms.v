(** * The Frobenius norm, the inner product, and bounds on the 2-norm *)
From Certeig Require Export Inequalities.

Section Frobenius.
Variable C : numClosedFieldType.

Definition adjoint m n (A : 'M[C]_(m, n)) := \matrix_(i, j) (A j i)^*.

Lemma adjointK m n (A : 'M_(m, n)) : adjoint (adjoint A) = A.
Proof. by apply/matrixP => i j; rewrite !mxE conjCK. Qed.

Section OneShape.
Variables m n : nat.
Implicit Types A B : 'M[C]_(m, n).

Lemma fro_sqr A : ‖A‖ ^+ 2 = \sum_i \sum_j `|A i j| ^+ 2.
Proof. exact: sqrtCK. Qed.

Lemma froZ z A : ‖z *: A‖ = `|z| * ‖A‖.
Proof.
apply/eqP; rewrite -(@eqr_expn2 _ 2) ?mulr_ge0 // exprMn !fro_sqr mulr_sumr.
apply/eqP/eq_bigr => i _; rewrite mulr_sumr; apply: eq_bigr => j _.
by rewrite mxE normrM exprMn.
Qed.

Lemma fro0 : ‖0 : 'M[C]_(m, n)‖ = 0.
Proof. by rewrite -(scale0r 0) froZ normr0 mul0r. Qed.

Lemma froN A : ‖- A‖ = ‖A‖.
Proof. by rewrite -scaleN1r froZ normrN1 mul1r. Qed.

Lemma fro_distC A B : ‖A - B‖ = ‖B - A‖.
Proof. by rewrite -froN opprB. Qed.

Lemma fro_le0 A : ‖A‖ <= 0 -> A = 0.
Proof.
move=> /(le_sqr (frobenius_ge0 A)); rewrite fro_sqr pair_bigA expr0n /= => le0.
apply/matrixP => i j; apply/eqP; rewrite mxE -normr_le0; apply: le_of_sqr => //.
by rewrite expr0n (le_trans _ le0) // (le_sum_term (i, j)) // => p; nonneg.
Qed.

Lemma fro_gt0 A : A != 0 -> 0 < ‖A‖.
Proof. by rewrite real_ltNge ?ger0_real //; apply: contra_neqN; apply: fro_le0. Qed.

Lemma fro_entrywise A B : (forall i j, `|A i j| <= B i j) -> ‖A‖ <= ‖B‖.
Proof.
move=> le; apply: le_of_sqr => //; rewrite !fro_sqr; apply: ler_sum => i _; apply: ler_sum => j _.
by rewrite (ger0_norm (le_trans _ (le i j))) // le_sqr.
Qed.

Lemma froD A B : ‖A + B‖ <= ‖A‖ + ‖B‖.
Proof.
have cross : \sum_p `|A p.1 p.2| * `|B p.1 p.2| <= ‖A‖ * ‖B‖.
  apply: le_of_sqr; try nonneg.
  by rewrite exprMn !fro_sqr !pair_bigA; apply: cauchy_schwarz.
apply: le_of_sqr; try nonneg.
rewrite sqrrD mulr2n; apply: le_trans (lexx _ +++ (cross +++ cross) +++ lexx _).
rewrite !fro_sqr !pair_bigA -!big_split /=; apply: ler_sum => p _.
by rewrite -mulr2n -sqrrD mxE le_sqr ?ler_norm_add.
Qed.

Lemma froD_le A B s t : ‖A‖ <= s -> ‖B‖ <= t -> ‖A + B‖ <= s + t.
Proof. by move=> As Bt; apply: le_trans (froD A B) (As +++ Bt). Qed.
End OneShape.

Lemma fro_by_columns m n (A : 'M[C]_(m, n)) : ‖A‖ ^+ 2 = \sum_j ‖col j A‖ ^+ 2.
Proof.
rewrite fro_sqr exchange_big; apply: eq_bigr => j _; rewrite fro_sqr; apply: eq_bigr => i _.
by rewrite big_ord1 mxE.
Qed.

Lemma fro_tr m n (A : 'M[C]_(m, n)) : ‖A^T‖ = ‖A‖.
Proof. by rewrite /frobenius exchange_big; congr sqrtC; do 2!apply: eq_bigr => ? _; rewrite mxE. Qed.

Lemma fro_adjoint m n (A : 'M[C]_(m, n)) : ‖adjoint A‖ = ‖A‖.
Proof.
by rewrite /frobenius exchange_big; congr sqrtC; do 2!apply: eq_bigr => ? _; rewrite mxE norm_conjC.
Qed.

Lemma fro_unit_vector n (j : 'I_n) : ‖delta_mx j 0 : 'cV[C]_n‖ = 1.
Proof.
rewrite /frobenius (bigD1 j) //= big_ord1 mxE !eqxx normr1 expr1n big1 ?addr0 ?sqrtC1 // => i ij.
by rewrite big_ord1 mxE (negPf ij) normr0 expr0n.
Qed.

Lemma fro_col_mx m1 m2 n (A : 'M[C]_(m1, n)) (B : 'M_(m2, n)) : ‖col_mx A B‖ ^+ 2 = ‖A‖ ^+ 2 + ‖B‖ ^+ 2.
Proof.
rewrite !fro_sqr big_split_ord /=.
by congr (_ + _); do 2!apply: eq_bigr => ? _; rewrite ?col_mxEu ?col_mxEd.
Qed.

Lemma fro_mul m n p (A : 'M[C]_(m, n)) (B : 'M_(n, p)) : ‖A *m B‖ <= ‖A‖ * ‖B‖.
Proof.
apply: le_of_sqr; try nonneg.
rewrite exprMn !fro_sqr [X in _ * X]exchange_big big_distrlr /=.
apply: ler_sum => i _; apply: ler_sum => j _; apply: le_trans (cauchy_schwarz _ _) => //.
by rewrite le_sqr // mxE (le_trans (ler_norm_sum _ _ _)) // ler_sum // => l _; rewrite normrM.
Qed.

Lemma fro_mul_le m n p (A : 'M[C]_(m, n)) (B : 'M_(n, p)) s t : ‖A‖ <= s -> ‖B‖ <= t -> ‖A *m B‖ <= s * t.
Proof. by move=> As Bt; apply: le_trans (fro_mul A B) _; mono. Qed.

(** ** The inner product *)
Section Dot.
Variable n : nat.
Implicit Types u v w : 'cV[C]_n.

Lemma dotE u v : dot u v = (adjoint u *m v) 0 0.
Proof. by rewrite mxE; apply: eq_bigr => i _; rewrite mxE. Qed.

Lemma dotC u v : dot u v = (dot v u)^*.
Proof. by rewrite rmorph_sum; apply: eq_bigr => i _; rewrite rmorphM /= conjCK mulrC. Qed.

Lemma dotD w u v : dot w (u + v) = dot w u + dot w v.
Proof. by rewrite !dotE mulmxDr mxE. Qed.

Lemma dotZ w z u : dot w (z *: u) = z * dot w u.
Proof. by rewrite !dotE -scalemxAr mxE. Qed.

Lemma dotN w u : dot w (- u) = - dot w u.
Proof. by rewrite -scaleN1r dotZ mulN1r. Qed.

Lemma dotB w u v : dot w (u - v) = dot w u - dot w v.
Proof. by rewrite dotD dotN. Qed.

Lemma dot0 w : dot w 0 = 0.
Proof. by rewrite dotE mulmx0 mxE. Qed.

Lemma dot_self u : dot u u = ‖u‖ ^+ 2.
Proof. by rewrite fro_sqr; apply: eq_bigr => i _; rewrite big_ord1 normCKC. Qed.

Lemma dot_le u v : `|dot u v| <= ‖u‖ * ‖v‖.
Proof.
rewrite -(fro_adjoint u) (le_trans _ (fro_mul _ _)) //.
by rewrite /frobenius !big_ord1 sqrCK // dotE.
Qed.

Lemma pythagoras u v : dot u v = 0 -> ‖u + v‖ ^+ 2 = ‖u‖ ^+ 2 + ‖v‖ ^+ 2.
Proof.
move=> uv; rewrite -!dot_self dotD ![dot (u + v) _]dotC !dotD !rmorphD /= -!dotC.
by rewrite [dot v u]dotC uv conjC0 addr0 add0r.
Qed.

(** A step at a right angle never shortens a vector. *)
Lemma orthogonal_step u v : dot u v = 0 -> ‖u‖ <= ‖u + v‖.
Proof. by move=> uv; apply: le_of_sqr; rewrite // pythagoras // ler_addl; nonneg. Qed.
End Dot.

Lemma dot_adjoint m n (A : 'M[C]_(m, n)) u v : dot (A *m u) v = dot u (adjoint A *m v).
Proof.
rewrite !dotE mulmxA; congr ((_ *m _) _ _); apply/matrixP => i j; rewrite !mxE rmorph_sum.
by apply: eq_bigr => l _; rewrite !mxE rmorphM mulrC.
Qed.

(** ** Bounds on the 2-norm *)

Lemma norm2_fro m n (A : 'M[C]_(m, n)) t : ‖A‖ <= t -> norm2_at_most A t.
Proof. by move=> At; split=> [|u]; [apply: le_trans At | apply: fro_mul_le]. Qed.

Lemma norm2_weaken m n (A : 'M[C]_(m, n)) s t : norm2_at_most A s -> s <= t -> norm2_at_most A t.
Proof. by move=> [s0 As] st; split=> [|u]; [apply: le_trans st | apply: le_trans (As u) _; mono]. Qed.

Lemma norm2D m n (A B : 'M[C]_(m, n)) s t :
  norm2_at_most A s -> norm2_at_most B t -> norm2_at_most (A + B) (s + t).
Proof. by move=> [s0 As] [t0 Bt]; split=> [|u]; [nonneg | rewrite mulmxDl mulrDl froD_le]. Qed.

Lemma norm2Z m n (A : 'M[C]_(m, n)) z t : norm2_at_most A t -> norm2_at_most (z *: A) (`|z| * t).
Proof. by move=> [t0 At]; split=> [|u]; [nonneg | rewrite -scalemxAl froZ -mulrA le_times]. Qed.

Lemma norm2N m n (A : 'M[C]_(m, n)) t : norm2_at_most A t -> norm2_at_most (- A) t.
Proof. by move=> /(norm2Z (-1)); rewrite scaleN1r normrN1 mul1r. Qed.

Lemma norm2M m n p (A : 'M[C]_(m, n)) (B : 'M_(n, p)) s t :
  norm2_at_most A s -> norm2_at_most B t -> norm2_at_most (A *m B) (s * t).
Proof.
move=> [s0 As] [t0 Bt]; split=> [|u]; first by nonneg.
by rewrite -mulmxA -mulrA (le_trans (As _)) // le_times.
Qed.

Lemma norm2_mul_fro m n p (A : 'M[C]_(m, n)) (B : 'M_(n, p)) t : norm2_at_most A t -> ‖A *m B‖ <= t * ‖B‖.
Proof.
move=> [t0 At]; apply: le_of_sqr; try nonneg.
rewrite exprMn fro_by_columns (fro_by_columns B) mulr_sumr; apply: ler_sum => j _.
by rewrite -exprMn le_sqr // !colE -mulmxA.
Qed.

Lemma fro_of_norm2 m n (A : 'M[C]_(m, n)) t root : norm2_at_most A t -> ‖1%:M : 'M[C]_n‖ <= root ->
  ‖A‖ <= t * root.
Proof. by move=> At le; rewrite -[A]mulmx1 (le_trans (norm2_mul_fro _ At)) // le_times //; case: At. Qed.

Lemma norm2_eq0 m n (A : 'M[C]_(m, n)) : norm2_at_most A 0 -> A = 0.
Proof. by move=> /fro_of_norm2/(_ (lexx _)); rewrite mul0r; apply: fro_le0. Qed.

Lemma norm2_adjoint m n (A : 'M[C]_(m, n)) t : norm2_at_most (adjoint A) t -> norm2_at_most A t.
Proof.
move=> [t0 At]; split=> // u; have [->|/fro_gt0 pos] := eqVneq (A *m u) 0; first by rewrite fro0; nonneg.
have := dot_le u (adjoint A *m (A *m u)); rewrite -dot_adjoint dot_self ger0_norm ?exprn_ge0 // => le.
by apply: (le_cancel pos); linear (le +++ ‖u‖ *** At (A *m u)).
Qed.

(** The Gram matrix gives the square of the 2-norm (Lemma S15). *)
Lemma norm2_gram m n (A : 'M[C]_(m, n)) t :
  0 <= t -> norm2_at_most (adjoint A *m A) (t ^+ 2) -> norm2_at_most A t.
Proof.
move=> t0 [_ gram]; split=> // u; apply: le_of_sqr; try nonneg.
have := dot_le u (adjoint A *m (A *m u)); rewrite -dot_adjoint dot_self ger0_norm ?exprn_ge0 // mulmxA => le.
linear (le +++ ‖u‖ *** gram u).
Qed.

(** Schur's test: the square of the 2-norm is at most the largest row sum times the largest column sum. *)
Lemma norm2_schur m n (A : 'M[C]_(m, n)) r c t : 0 <= r -> 0 <= t -> r * c <= t ^+ 2 ->
    (forall i, \sum_j `|A i j| <= r) -> (forall j, \sum_i `|A i j| <= c) ->
  norm2_at_most A t.
Proof.
move=> r0 t0 rc rows columns; split=> // u; apply: le_of_sqr; try nonneg.
have one_row i : `|(A *m u) i 0| ^+ 2 <= r * \sum_j `|A i j| * `|u j 0| ^+ 2.
  pose a j := sqrtC `|A i j|; have a0 j : 0 <= a j by rewrite sqrtC_ge0.
  apply: le_trans (le_trans (cauchy_schwarz a0 (fun j => mulr_ge0 (a0 j) (normr_ge0 (u j 0)))) _).
    rewrite le_sqr // mxE (le_trans (ler_norm_sum _ _ _)) // ler_sum // => j _.
    by rewrite mulrA -expr2 sqrtCK normrM.
  mono; first by under eq_bigr do rewrite sqrtCK.
  by apply: ler_sum => j _; rewrite exprMn sqrtCK.
rewrite exprMn; apply: le_trans (ler_wpmul2r _ rc); last by nonneg.
rewrite fro_sqr; under eq_bigr do rewrite big_ord1.
apply: le_trans (ler_sum _ (fun i _ => one_row i)) _.
rewrite -mulr_sumr -mulrA le_times // exchange_big fro_sqr mulr_sumr ler_sum // => j _.
by rewrite big_ord1 -mulr_suml ler_wpmul2r ?exprn_ge0.
Qed.
End Frobenius.
