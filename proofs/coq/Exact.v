(** * Exact algebra: the `kernels` and `radical` witnesses

    The format tests a radical p through the characteristic polynomial. Here we test that p(A) is nilpotent,
    which says the same: p vanishes at every eigenvalue. *)
From Certeig Require Export Problems.

Record kernel_witness T :=
  KernelWitness { kernel_power : nat; kernel_basis : seq (seq (complex T)); pivots : seq nat }.

(** The coefficients of p for the matrix d·A, constant first, and how many squarings make p(d·A) vanish. *)
Record radical_witness T := RadicalWitness { coefficients : seq (complex T); squarings : nat }.

Section Check.
Context {T : arithmetic} (n : nat) (st : setting T n).

Definition has_pivots k (W : table T n k) (pivots : seq nat) :=
  every k (fun j => let i := nth n pivots j in (i < n)%N && every k (fun l => cis0 (at_ W i l) == (l != j))).

(** Whether [k] independent columns are killed by a power of A - point. *)
Definition check_kernel k point (w : option (kernel_witness T)) :=
  if (exact_matrix st, w) is (Some (d, Q), Some w) then
    let W := Table n k (kernel_basis w) in let shifted := tsub Q (tscalar n (cmul (real d) point)) in
    has_pivots W (pivots w) && tis0 (iter (kernel_power w) (tmul shifted) W)
  else false.

Fixpoint polynomial_at (Q : table T n n) (p : seq (complex T)) :=
  if p is a :: higher then tadd (tmul Q (polynomial_at Q higher)) (tscalar n a) else tscalar n (real Zero).

Fixpoint vanishes_when_squared times (P : table T n n) :=
  if tis0 P then true else if times is j.+1 then vanishes_when_squared j (tmul P P) else false.

(** Whether there are at most [m] distinct eigenvalues. *)
Definition check_radical m (w : option (radical_witness T)) :=
  if (exact_matrix st, w) is (Some (_, Q), Some w) then
    let p := coefficients w in
    [&& (size p <= m.+1)%N, ~~ all cis0 p & vanishes_when_squared (squarings w) (polynomial_at Q p)]
  else false.
End Check.

Section Soundness.
Context {C : numClosedFieldType} {T : arithmetic}.
Variables (n : nat) (st : setting T n) (A : 'M[C]_n).
Hypothesis described : describes st A.
Local Notation cval := (@complex_value C T).
Local Notation mx := (mx C).

Lemma has_pivotsP k (W : table T n k) pivots : has_pivots W pivots -> independent (mx W).
Proof.
move=> /everyP diagonal u /matrixP Wu; apply/colP => j; have /andP[inside /everyP row] := diagonal j.
have zero l : (mx W (Ordinal inside) l == 0) = (l != j) by rewrite mx_at -cis0E (eqP (row l)).
have /eqP := Wu (Ordinal inside) 0; rewrite mxE (bigD1 j) //= big1 => [|l]; last by rewrite -zero => /eqP->;
  rewrite mul0r.
by rewrite addr0 [X in _ == X]mxE mulf_eq0 zero eqxx mxE => /eqP.
Qed.

Theorem check_kernelP k point w : check_kernel st k point w ->
  exists2 W : 'M_(n, k), independent W & belongs A (pred1 (cval point)) W.
Proof.
rewrite /check_kernel; case exact: exact_matrix => [[d Q]|] //; case: w => // w.
have [d0 QE] := describes_exact described exact; move: (Table n k _) => W.
move=> /andP[/has_pivotsP free /(tis0P (C := C)) kill]; exists (mx W) => //.
exists (nseq (kernel_power w) (cval point)); first by rewrite all_nseq /= eqxx orbT.
elim: (kernel_power w) W kill {free} => [|e IH] W; first by rewrite mul1mx.
rewrite iterSr => /IH/eqP;
  rewrite !(matrices C) QE cmulE value_of_real -scale_scalar_mx -scalerBr -scalemxAl -scalemxAr.
by rewrite scaler_eq0 (negPf d0) mulmxA => /eqP.
Qed.

Lemma polynomial_atE (Q : table T n n) p z (v : 'cV_n) :
  mx Q *m v = z *: v -> mx (polynomial_at Q p) *m v = (Poly (map cval p)).[z] *: v.
Proof.
move=> Qv; elim: p => [|a p IH] /=; rewrite !(matrices C).
  by rewrite value_of_real horner0 mul_scalar_mx.
by rewrite mulmxDl -mulmxA IH -scalemxAr Qv mul_scalar_mx horner_cons scalerA scalerDl.
Qed.

Lemma vanishes_when_squaredP times (P : table T n n) z v :
  vanishes_when_squared times P -> eigenpair (mx P) z v -> z = 0.
Proof.
have base Q y : tis0 Q -> eigenpair (mx Q) y v -> y = 0.
  by move=> /(tis0P (C := C))-> [v0 /eqP]; rewrite mul0mx eq_sym scaler_eq0 (negPf v0) orbF => /eqP.
elim: times P z => [|j IH] P z /=; case: ifP => [/base zero _ /zero|_] // /IH square [v0 Pv].
apply/eqP; rewrite -sqrf_eq0; apply/eqP/square; split=> //.
by rewrite mx_mul -mulmxA Pv -scalemxAr Pv scalerA.
Qed.

Theorem check_radicalP m w : check_radical st m w ->
  forall zs, uniq zs -> (forall z, z \in zs -> is_eigenvalue A z) -> (size zs <= m)%N.
Proof.
rewrite /check_radical; case exact: exact_matrix => [[d Q]|] //; case: w => // w.
have [d0 QE] := describes_exact described exact; move: (coefficients w) => p.
move=> /and3P[short not_zero nilpotent] zs distinct all_eigenvalues.
rewrite -ltnS (leq_trans _ short) // -(size_map cval) (leq_trans _ (size_Poly _)) //
  -(size_map ( *%R (value C d)) zs).
apply: max_poly_roots; last by rewrite map_inj_uniq //; apply: mulfI.
  apply: contra not_zero => /eqP zero; apply/(all_nthP (real Zero)) => i inside.
  by rewrite (cis0E C) -(nth_map _ 0) // -coef_Poly zero coef0.
apply/allP => _ /mapP[z /all_eigenvalues[v [v0 Av]] ->]; apply/eqP.
apply: (vanishes_when_squaredP (v := v) nilpotent); split=> //; apply: polynomial_atE.
by rewrite QE -scalemxAl Av scalerA.
Qed.
End Soundness.
