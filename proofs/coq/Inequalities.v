(** * Inequalities between the real numbers of the field

    The order of the field is partial, so Coq's own tactics for real arithmetic do not apply. Three small
    ones take their place: [nonneg], [mono] and [linear]. *)
From mathcomp Require Export all_ssreflect all_algebra ring.
From Certeig Require Export Definitions.
Export Order.TTheory GRing.Theory Num.Theory.
#[export] Set Implicit Arguments.
#[export] Unset Strict Implicit.
#[export] Unset Printing Implicit Defensive.
Open Scope ring_scope.

Section Rules.
Variable C : numClosedFieldType.
Implicit Types a b c d g x y : C.

Lemma le_shift a b c d : a <= b -> d - c = b - a -> c <= d.
Proof. by rewrite -subr_ge0 => + same; rewrite -same subr_ge0. Qed.

Lemma lt_shift a b c d : a < b -> d - c = b - a -> c < d.
Proof. by rewrite -subr_gt0 => + same; rewrite -same subr_gt0. Qed.

Lemma le_times c a b : 0 <= c -> a <= b -> c * a <= c * b.
Proof. by move=> c0; apply: ler_wpmul2l. Qed.


Lemma numeral_gt0 k : 0 < (Posz k.+1)%:~R :> C.
Proof. exact: ltr0Sn. Qed.

Lemma le_cancel c a b : 0 < c -> c * a <= c * b -> a <= b.
Proof. by move=> c0; rewrite ler_pmul2l. Qed.

Lemma le_sqr x y : 0 <= x -> x <= y -> x ^+ 2 <= y ^+ 2.
Proof. by move=> x0 xy; rewrite !expr2 ler_pmul. Qed.

Lemma le_of_sqr x y : 0 <= x -> 0 <= y -> x ^+ 2 <= y ^+ 2 -> x <= y.
Proof. by move=> x0 y0; rewrite ler_pexpn2r. Qed.

Lemma frobenius_ge0 m n (A : 'M[C]_(m, n)) : 0 <= ‖A‖.
Proof. by rewrite sqrtC_ge0; do 2!apply: sumr_ge0 => ? _; apply: exprn_ge0. Qed.
End Rules.

(** [nonneg] proves 0 <= e from the form of e, the hypotheses, and the hints of that name. *)
Create HintDb nonneg.
#[export] Hint Extern 0 (is_true (_ <= `|_|)) => exact: normr_ge0 : core nonneg.
#[export] Hint Extern 0 (is_true (_ <= ‖_‖)) => exact: frobenius_ge0 : core nonneg.
Ltac nonneg :=
  first
    [ lazymatch goal with
      | |- is_true (_ <= 0) => exact: lexx
      | |- is_true (_ <= 1) => exact: ler01
      | |- is_true (_ <= _%:R) => exact: ler0n
      | |- is_true (_ <= (Posz ?k)%:~R) => exact: (ler0n _ k)
      | |- is_true (_ <= _ + _) => apply: addr_ge0; nonneg
      | |- is_true (_ <= _ * _) => apply: mulr_ge0; nonneg
      | |- is_true (_ <= _ ^+ _) => apply: exprn_ge0; nonneg
      | |- is_true (_ <= _^-1) => rewrite invr_ge0; nonneg
      | |- is_true (_ <= \big[_/_]_(_ <- _ | _) _) => apply: sumr_ge0 => ? ?; nonneg
      end
    | solve [auto 2 with nonneg nocore]
    | assumption
    | apply: ltW; assumption ].

(** [mono] compares two sums or products term by term. It leaves the comparisons that it does not know. *)
Ltac mono :=
  lazymatch goal with
  | |- is_true (?x <= ?x) => exact: lexx
  | |- is_true (_ + _ <= _ + _) => apply: ler_add; mono
  | |- is_true (- _ <= - _) => rewrite ler_opp2; mono
  | |- is_true (?a * ?b <= ?c * ?d) =>
      tryif unify a c then (apply: ler_wpmul2l; [try nonneg | mono])
      else tryif unify b d then (apply: ler_wpmul2r; [try nonneg | mono])
      else (apply: ler_pmul; [try nonneg | try nonneg | mono | mono])
  | |- is_true (_ ^+ 2 <= _ ^+ 2) => apply: le_sqr; [try nonneg | mono]
  | _ => try first [assumption | exact: lexx]
  end.

(** [algebra] is [ring], after each term that is no sum or product has become a variable. [ring] alone takes
    two such terms for different ones when their hidden arguments are spelt differently. *)
Ltac is_numeral k := idtac; lazymatch k with O => idtac | S ?j => is_numeral j end.
Ltac name_one_term t :=
  lazymatch t with
  | ?x + ?y => first [name_one_term x | name_one_term y]
  | ?x * ?y => first [name_one_term x | name_one_term y]
  | - ?x => name_one_term x
  | ?x ^+ ?k => tryif is_numeral k then name_one_term x else (move: (t) => ?)
  | ?x *+ ?k => tryif is_numeral k then name_one_term x else (move: (t) => ?)
  | 0 => fail
  | 1 => fail
  | _%:~R => fail
  | _ => tryif is_var t then fail else (move: (t) => ?)
  end.
Ltac algebra :=
  repeat (lazymatch goal with |- ?x = ?y => first [name_one_term x | name_one_term y] end); ring.

(** [linear H] proves an inequality that is [H] with its terms moved about. In [H], [H1 +++ H2] is the sum
    of two inequalities, and [c *** H1] is the multiple of one by a number that is not negative. *)
Tactic Notation "linear" constr(H) := first [apply: (le_shift H) | apply: (lt_shift H)]; algebra.
Notation "H1 +++ H2" := (ler_add H1 H2) (at level 50, left associativity, only parsing).
Class factor_ge0 (C : numClosedFieldType) (c : C) : Prop := is_ge0 : 0 <= c.
#[export] Hint Extern 0 (factor_ge0 _) => unfold factor_ge0; nonneg : typeclass_instances.
Lemma times_le (C : numClosedFieldType) (a b : C) : a <= b -> forall c, factor_ge0 c -> c * a <= c * b.
Proof. by move=> ab c /le_times; apply. Qed.
Notation "c *** H" := (@times_le _ _ _ H c _) (at level 49, only parsing).

Section Inequalities.
Variable C : numClosedFieldType.
Implicit Types (g x y : C) (u : nat -> C).

Lemma twice_product x y : 0 <= x -> 0 <= y -> 2 * x * y <= x ^+ 2 + y ^+ 2.
Proof.
move=> x0 y0; have square : 0 <= (x - y) ^+ 2 by rewrite -realEsqr rpredB ?ger0_real.
linear square.
Qed.

Lemma absorb g x y : g < 1 -> x <= y + g * x -> x <= y / (1 - g).
Proof. by move=> g1 le; rewrite ler_pdivl_mulr ?subr_gt0 //; linear le. Qed.

Lemma cauchy_schwarz (I : finType) (a b : I -> C) : (forall i, 0 <= a i) -> (forall i, 0 <= b i) ->
  (\sum_i a i * b i) ^+ 2 <= (\sum_i a i ^+ 2) * \sum_i b i ^+ 2.
Proof.
move=> a0 b0; rewrite expr2 !big_distrlr /= -(@ler_pmuln2r _ 2) // [leRHS]mulr2n.
rewrite [X in _ <= _ + X]exchange_big -big_split -sumrMnl /=; apply: ler_sum => i _.
rewrite -big_split -sumrMnl /=; apply: ler_sum => j _.
linear (twice_product (mulr_ge0 (a0 i) (b0 j)) (mulr_ge0 (a0 j) (b0 i))).
Qed.

Lemma le_sum_term (I : finType) (a : I -> C) i : (forall j, 0 <= a j) -> a i <= \sum_j a j.
Proof. by move=> a0; rewrite (bigD1 i) //= ler_addl; nonneg. Qed.

Lemma greatest_term k (a : 'I_k.+1 -> C) : (forall i, 0 <= a i) -> {i | forall j, a j <= a i}.
Proof.
move=> a0; exists [arg max_(i > ord0) a i]%O.
by case: real_arg_maxP => // [i _|i _ top j]; [apply: ger0_real | apply: top].
Qed.

(** ** Sequences that tend to 0 *)

Definition vanishes u := forall e, 0 < e -> exists m0, forall m, (m0 <= m)%N -> u m <= e.

Lemma geometric_vanishes u K g : archimedean C -> 0 <= K -> 0 <= g -> g < 1 ->
  (forall m, u m <= K * g ^+ m) -> vanishes u.
Proof.
move=> archi K0 g0 g1 small e e0; have gap : 0 < 1 - g by rewrite subr_gt0.
have bernoulli m : m%:R * (1 - g) * g ^+ m <= 1 - g ^+ m.
  elim: m => [|m IH]; first by rewrite !mul0r subrr.
  have := exprn_ile1 m.+1 g0 (ltW g1); rewrite exprS mulrSr => below1.
  linear (g *** IH +++ (1 - g) *** below1).
have [m0] : exists m : nat, K / e / (1 - g) < m%:R by apply: archi; nonneg.
rewrite !ltr_pdivr_mulr // => /ltW large; exists m0 => m late.
apply: le_trans (small m) (le_trans (K *** ler_wiexpn2l g0 (ltW g1) late) _).
have rest : 0 <= e * g ^+ m0 by nonneg.
linear (g ^+ m0 *** large +++ e *** bernoulli m0 +++ rest).
Qed.

(** A sequence that tends to 0 attains its supremum. So if no bound above [B] is attained, [B] is a bound. *)
Lemma maximum_principle u B : (forall m, 0 <= u m) -> vanishes u -> 0 <= B ->
    (forall M, B < M -> (forall m, u m <= M) -> forall m, u m < M) ->
  forall m, u m <= B.
Proof.
move=> u0 to0 B0 never m1; rewrite real_leNgt ?ger0_real //; apply/negP => above.
have [m0 tail] := to0 _ (le_lt_trans B0 above).
have [i top] := @greatest_term (m0 + m1) u (fun i => u0 i).
have early m : (m <= m0 + m1)%N -> u m <= u i by rewrite -ltnS => lt; apply: (top (Ordinal lt)).
have high := early m1 (leq_addl _ _).
suff /(never _ (lt_le_trans above high))/(_ i) : forall m, u m <= u i by rewrite ltxx.
move=> m; have [/tail/le_trans->//|/ltnW le] := leqP m0 m.
exact/early/(leq_trans le)/leq_addr.
Qed.
End Inequalities.
