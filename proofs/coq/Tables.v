(** * The checker's matrices, and bounds on their norms

    A table is a list of rows. Its shape is in its type, and missing entries are 0, so nothing can fail. *)
From Coq Require Import BinInt.
From Certeig Require Export Numbers Eigenvalues.

Record table T (m n : nat) := Table { rows : seq (seq (complex T)) }.
Arguments Table {T} m n rows.

Section Operations.
Context {T : arithmetic}.
Local Open Scope number_scope.

Definition at_ m n (A : table T m n) := entry (rows A).
Definition tabulate m n f : table T m n := Table m n (mkseq (fun i => mkseq (f i) n) m).

Fixpoint dot_lists k (u v : seq (complex T)) :=
  if k is j.+1 then cadd (cmul (head (real Zero) u) (head (real Zero) v)) (dot_lists j (behead u) (behead v))
  else real Zero.

Definition tadd m n (A B : table T m n) := tabulate m n (fun i j => cadd (at_ A i j) (at_ B i j)).
Definition tsub m n (A B : table T m n) := tabulate m n (fun i j => csub (at_ A i j) (at_ B i j)).
Definition tscale m n z (A : table T m n) := tabulate m n (fun i j => cmul z (at_ A i j)).
Definition tscalar n z := tabulate n n (fun i j => if i == j then z else real Zero).
Definition tidentity n : table T n n := tscalar n (real one).
Definition ttranspose m n (A : table T m n) := tabulate n m (fun i j => at_ A j i).
Definition tadjoint m n (A : table T m n) := tabulate n m (fun i j => cconj (at_ A j i)).
Definition tmul_transpose m n p (A : table T m n) (B : table T p n) :=
  tabulate m p (fun i j => dot_lists n (nth [::] (rows A) i) (nth [::] (rows B) j)).
Definition tmul m n p (A : table T m n) (B : table T n p) := tmul_transpose A (ttranspose B).
Definition ttrace n (A : table T n n) :=
  Complex (nsum n (fun i => re (at_ A i i))) (nsum n (fun i => im (at_ A i i))).
Definition tis0 m n (A : table T m n) := every m (fun i => every n (fun j => cis0 (at_ A i j))).

Definition tround m n grid (A : table T m n) :=
  tabulate m n (fun i j => let z := at_ A i j in Complex (nearest grid (re z)) (nearest grid (im z))).
Definition tmoduli m n (A : table T m n) := tabulate m n (fun i j => real (sqrt_up (abs2 (at_ A i j)))).

Definition squares_up m n (A : table T m n) := nsum m (fun i => nsum n (fun j => up (abs2 (at_ A i j)))).
Definition fro_up m n (A : table T m n) := sqrt_up (squares_up A).
Definition fro_down m n (A : table T m n) :=
  sqrt_down (nsum m (fun i => nsum n (fun j => down (abs2 (at_ A i j))))).

(** The lesser of the Frobenius norm and √(‖·‖₁‖·‖_∞). *)
Definition norm2_up m n (A : table T m n) :=
  let M := tmoduli A in
  let by_rows := largest m (fun i => nsum n (fun j => re (at_ M i j))) in
  let by_columns := largest n (fun j => nsum m (fun i => re (at_ M i j))) in
  nmin (fro_up A) (sqrt_up (by_rows * by_columns)).

(** A bound on the 2-norm of a few columns. The Gram matrix gives a sharper one, at a price. *)
Definition length_up (sharp : bool) m n (A : table T m n) :=
  if sharp then sqrt_up (norm2_up (tmul (tadjoint A) A)) else fro_up A.
End Operations.

Definition mx C T m n (A : table T m n) := matrix_value C m n (rows A).

Section Values.
Context {C : numClosedFieldType} {T : arithmetic}.
Local Notation val := (value C).
Local Notation cval := (complex_value C).
Local Notation mx := (mx C).

Lemma mx_at m n (A : table T m n) i j : mx A i j = cval (at_ A i j).
Proof. exact: mxE. Qed.

Lemma at_tabulate m n (f : nat -> nat -> complex T) (i : 'I_m) (j : 'I_n) : at_ (tabulate m n f) i j = f i j.
Proof. by rewrite /at_ /entry /= !nth_mkseq. Qed.

Lemma mx_tabulate m n (f : nat -> nat -> complex T) i j : mx (tabulate m n f) i j = cval (f i j).
Proof. by rewrite mx_at at_tabulate. Qed.

Lemma mx_add m n (A B : table T m n) : mx (tadd A B) = mx A + mx B.
Proof. by apply/matrixP => i j; rewrite mx_tabulate caddE !mxE. Qed.

Lemma mx_sub m n (A B : table T m n) : mx (tsub A B) = mx A - mx B.
Proof. by apply/matrixP => i j; rewrite mx_tabulate csubE !mxE. Qed.

Lemma mx_scale m n z (A : table T m n) : mx (tscale z A) = cval z *: mx A.
Proof. by apply/matrixP => i j; rewrite mx_tabulate cmulE !mxE. Qed.

Lemma mx_scalar n (z : complex T) : mx (tscalar n z) = (cval z)%:M.
Proof. by apply/matrixP => i j; rewrite mx_tabulate mxE val_eqE; case: (i == j); rewrite ?value_of_real. Qed.

Lemma mx_identity n : mx (tidentity n : table T n n) = 1%:M.
Proof. by rewrite mx_scalar value_of_real value1. Qed.

Lemma mx_transpose m n (A : table T m n) : mx (ttranspose A) = (mx A)^T.
Proof. by apply/matrixP => i j; rewrite mx_tabulate !mxE. Qed.

Lemma mx_adjoint m n (A : table T m n) : mx (tadjoint A) = adjoint (mx A).
Proof. by apply/matrixP => i j; rewrite mx_tabulate cconjE !mxE. Qed.

Lemma mx_mul_transpose m n p (A : table T m n) (B : table T p n) : mx (tmul_transpose A B) = mx A *m (mx B)^T.
Proof.
apply/matrixP => i j; rewrite mx_tabulate mxE; under eq_bigr do rewrite !mxE /entry.
elim: (n) (nth [::] (rows A) i) (nth [::] (rows B) j) => [|k IH] u v /=.
  by rewrite big_ord0 value_of_real.
rewrite caddE cmulE IH big_ord_recl -!nth0; congr (_ + _).
by apply: eq_bigr => l _; rewrite !nth_behead.
Qed.

Lemma mx_mul m n p (A : table T m n) (B : table T n p) : mx (tmul A B) = mx A *m mx B.
Proof. by rewrite mx_mul_transpose mx_transpose trmxK. Qed.

Lemma ttraceE n (A : table T n n) : cval (ttrace A) = \tr (mx A).
Proof.
rewrite [LHS]Crect value_Re value_Im /= !nsumE mulr_sumr -big_split; apply: eq_bigr => i _.
by rewrite mx_at [RHS]Crect value_Re value_Im.
Qed.

Lemma tis0P m n (A : table T m n) : tis0 A -> mx A = 0.
Proof.
by move=> /everyP zero; apply/matrixP => i j; apply/eqP; rewrite mx_at mxE -cis0E (everyP (zero i)).
Qed.

Lemma le_moduli m n (A : table T m n) (i : 'I_m) (j : 'I_n) :
  `|mx A i j| <= mx (tmoduli A) i j /\ mx (tmoduli A) i j = val (re (at_ (tmoduli A) i j)).
Proof.
by rewrite !mx_at at_tabulate -value_Re value_of_real (Creal_ReP _ (value_real _)) le_sqrt_up ?abs2E.
Qed.

Lemma le_squares_up m n (A : table T m n) : ‖mx A‖ ^+ 2 <= val (squares_up A).
Proof.
rewrite fro_sqr nsumE; apply: ler_sum => i _; rewrite nsumE; apply: ler_sum => j _.
by rewrite le_up // abs2E mx_at.
Qed.

Lemma le_fro_up m n (A : table T m n) : ‖mx A‖ <= val (fro_up A).
Proof. exact/le_sqrt_up/le_squares_up. Qed.

Lemma fro_down_le m n (A : table T m n) : val (fro_down A) <= ‖mx A‖.
Proof.
apply: sqrt_down_le; rewrite // fro_sqr nsumE; apply: ler_sum => i _; rewrite nsumE; apply: ler_sum => j _.
by rewrite down_le // abs2E mx_at.
Qed.

Lemma norm2_upP m n (A : table T m n) : norm2_at_most (mx A) (val (norm2_up A)).
Proof.
rewrite /norm2_up /nmin; case: ifP => _; first exact/norm2_fro/le_fro_up.
set by_rows := largest m _; set by_columns := largest n _.
have [||root0 root_ge] := @sqrt_upP C T (by_rows * by_columns) (val by_rows * val by_columns).
- by rewrite mulr_ge0 ?largest_ge0.
- by rewrite valueM.
apply: norm2_schur (largest_ge0 _ _) root0 root_ge _ _ => [i|j].
  apply: le_trans (le_largest _ (ltn_ord i)); rewrite nsumE; apply: ler_sum => j _.
  by have [+ <-] := le_moduli A i j.
apply: le_trans (le_largest _ (ltn_ord j)); rewrite nsumE; apply: ler_sum => i _.
by have [+ <-] := le_moduli A i j.
Qed.

Lemma length_upP sharp m n (A : table T m n) : norm2_at_most (mx A) (val (length_up sharp A)).
Proof.
case: sharp; last exact/norm2_fro/le_fro_up.
have gram := norm2_upP (tmul (tadjoint A) A); have [root0 root_ge] := sqrt_upP gram.1 (lexx _).
by apply: norm2_gram root0 _; rewrite -mx_adjoint -mx_mul; apply: norm2_weaken root_ge.
Qed.
End Values.

(** [matrices C] rewrites the values of exact operations on tables. *)
Definition matrices C :=
  (@mx_add C, @mx_sub C, @mx_scale C, @mx_identity C, @mx_scalar C,
   @mx_transpose C, @mx_adjoint C, @mx_mul C, @mx_mul_transpose C).

Global Opaque tabulate tadd tsub tscale tscalar tidentity ttranspose tadjoint tmul_transpose tmul ttrace tis0
  tround tmoduli squares_up fro_up fro_down norm2_up length_up.
