(** * Exact arithmetic on the checker's numbers, and rounding in a known direction

    A rounded value or a root is first guessed, by code of which nothing is proved, and then tested by an
    exact comparison. If the test failed, a crude bound would take its place. *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect all_algebra ssrZ zify.
From Certeig Require Export Inequalities.

(** What the checker needs of a type of integers. The last three operations only make guesses. *)
Record arithmetic := Arithmetic {
  base :> integers;
  of_Z : Z -> base; int_add : base -> base -> base; int_mul : base -> base -> base; int_opp : base -> base;
  int_le : base -> base -> bool; int_shift : base -> Z -> base;
  of_ZP : forall a, to_Z (of_Z a) = a;
  int_addP : forall a b, to_Z (int_add a b) = Z.add (to_Z a) (to_Z b);
  int_mulP : forall a b, to_Z (int_mul a b) = Z.mul (to_Z a) (to_Z b);
  int_oppP : forall a, to_Z (int_opp a) = Z.opp (to_Z a);
  int_leP : forall a b, int_le a b = Z.leb (to_Z a) (to_Z b);
  int_shiftP : forall a e, to_Z (int_shift a e) = Z.shiftl (to_Z a) e;
  int_div : base -> base -> base; int_sqrt : base -> base; int_log2_abs : base -> Z }.
Arguments of_Z {_}.

Section Operations.
Context {T : arithmetic}.
Implicit Types (x y : number T) (u v : complex T).

Definition int_is0 (a : T) := int_le a (of_Z Z0) && int_le (of_Z Z0) a.
Definition whole (k : nat) : number T := Dyadic (of_Z (Z.of_nat k)) Z0.
Definition one := whole 1.

(** A numerator, and a denominator that is not 0. *)
Definition ratio x : T * T :=
  match x with
  | Zero => (of_Z Z0, of_Z Z.one)
  | Dyadic m (Zneg e) => (m, int_shift (of_Z Z.one) (Zpos e))
  | Dyadic m e => (int_shift m e, of_Z Z.one)
  | Fraction p q => if int_is0 q then (of_Z Z0, of_Z Z.one) else (p, q)
  end.

Definition add_ratios (a b : T * T) :=
  Fraction (int_add (int_mul a.1 b.2) (int_mul b.1 a.2)) (int_mul a.2 b.2).
Definition mul_ratios (a b : T * T) := Fraction (int_mul a.1 b.1) (int_mul a.2 b.2).

Definition nadd x y :=
  match x, y with
  | Zero, _ => y
  | _, Zero => x
  | Dyadic a e, Dyadic b f =>
      match Z.compare e f with
      | Eq => Dyadic (int_add a b) e
      | Lt => Dyadic (int_add a (int_shift b (Z.sub f e))) e
      | Gt => Dyadic (int_add (int_shift a (Z.sub e f)) b) f
      end
  | _, _ => add_ratios (ratio x) (ratio y)
  end.

Definition nmul x y :=
  match x, y with
  | Zero, _ | _, Zero => Zero
  | Dyadic a e, Dyadic b f => Dyadic (int_mul a b) (Z.add e f)
  | _, _ => mul_ratios (ratio x) (ratio y)
  end.

Definition nopp x :=
  match x with Zero => Zero | Dyadic a e => Dyadic (int_opp a) e | Fraction p q => Fraction (int_opp p) q end.
Definition ninv x := let a := ratio x in Fraction a.2 a.1.

Definition not_negative x :=
  match x with
  | Zero => true
  | Dyadic a _ => int_le (of_Z Z0) a
  | Fraction p q => int_le (of_Z Z0) (int_mul p q)
  end.
Definition nle x y := not_negative (nadd y (nopp x)).
Definition nlt x y := ~~ nle y x.
Definition is0 x := not_negative x && not_negative (nopp x).
End Operations.

Declare Scope number_scope.
Delimit Scope number_scope with num.
Bind Scope number_scope with number.
Notation "x + y" := (nadd x y) : number_scope.
Notation "- x" := (nopp x) : number_scope.
Notation "x - y" := (nadd x (nopp y)) : number_scope.
Notation "x * y" := (nmul x y) : number_scope.
Notation "x / y" := (nmul x (ninv y)) : number_scope.
Notation "x <= y" := (nle x y) : number_scope.
Notation "x < y" := (nlt x y) : number_scope.

Section Rounding.
Context {T : arithmetic}.
Implicit Types (x y : number T) (u v : complex T).
Local Open Scope number_scope.

(** Bounds keep this many bits. certeig's certificates ask for 20. *)
Definition precision := Z.of_nat 40.

Definition magnitude x :=
  match x with
  | Zero => Z0
  | Dyadic m e => Z.add (int_log2_abs m) e
  | Fraction p q => Z.sub (int_log2_abs p) (int_log2_abs q)
  end.

(** The floor of x / 2^grid. *)
Definition floor_on grid x :=
  match x with
  | Zero => of_Z Z0
  | Dyadic m e => int_shift m (Z.sub e grid)
  | Fraction p q => if Z.leb grid Z0 then int_div (int_shift p (Z.opp grid)) q
    else int_div p (int_shift q grid)
  end.

Definition dyadic (m : T) e := if int_is0 m then Zero else Dyadic m e.
Definition next (m : T) := int_add m (of_Z Z.one).
Definition nearest grid x := dyadic (int_shift (next (floor_on (Z.pred grid) x)) (Z.opp Z.one)) grid.

Definition guess_down x := let grid := Z.sub (magnitude x) precision in dyadic (floor_on grid x) grid.
Definition guess_root (adjust : T -> T) x :=
  let grid := Z.sub (Z.div2 (magnitude x)) precision in
  if is0 x then Zero else dyadic (adjust (int_sqrt (floor_on (Z.double grid) x))) grid.

Definition down x := let y := guess_down x in if y <= x then y else x.
Definition up x := let y := - guess_down (- x) in if x <= y then y else x.
Definition sqrt_down x := let y := guess_root id x in if (Zero <= y) && (y * y <= x) then y else Zero.
Definition sqrt_up x := let y := guess_root next x in if (Zero <= y) && (x <= y * y) then y else one + x.

Definition nmax x y := if x <= y then y else x.
Definition nmin x y := if x <= y then x else y.
Fixpoint nsum k (f : nat -> number T) := if k is j.+1 then nsum j f + f j else Zero.
Fixpoint largest k (f : nat -> number T) := if k is j.+1 then nmax (largest j f) (f j) else Zero.
Definition npower x k := iter k (nmul x) one.
Definition nbelow b x y := match b with Open => x < y | Closed => x <= y end.

Definition real x := Complex x Zero.
Definition cadd u v := Complex (re u + re v) (im u + im v).
Definition csub u v := Complex (re u - re v) (im u - im v).
Definition cmul u v := Complex (re u * re v - im u * im v) (re u * im v + im u * re v).
Definition cconj u := Complex (re u) (- im u).
Definition cis0 u := is0 (re u) && is0 (im u).
Definition abs2 u := re u * re u + im u * im u.

(** Whether |u| < t, or |u| ≤ t. *)
Definition within b u t := (Zero <= t) && nbelow b (abs2 u) (t * t).
End Rounding.

Definition every k (p : pred nat) := all p (iota 0 k).

Lemma everyP k p : every k p -> forall i : 'I_k, p i.
Proof. by move=> /allP all_p i; rewrite all_p // mem_iota /=. Qed.

Section Values.
Context {C : numClosedFieldType} {T : arithmetic}.
Implicit Types (a b : T) (x y : number T) (u v : complex T).
Local Notation int := (integer_value C).
Local Notation val := (value C).
Local Notation cval := (complex_value C).

Let intD a b : int (int_add a b) = int a + int b.
Proof. by rewrite /int int_addP (raddfD [additive of int_of_Z]) intrD. Qed.
Let intM a b : int (int_mul a b) = int a * int b.
Proof. by rewrite /int int_mulP (rmorphM [rmorphism of int_of_Z]) intrM. Qed.
Let intN a : int (int_opp a) = - int a.
Proof. by rewrite /int int_oppP (raddfN [additive of int_of_Z]) mulrNz. Qed.
Let int_nat k : int (of_Z (Z.of_nat k) : T) = k%:R.
Proof. by rewrite /int of_ZP (Z_of_intK k). Qed.
Let int0 : int (of_Z Z0 : T) = 0 := int_nat 0.
Let int1 : int (of_Z Z.one : T) = 1 := int_nat 1.
Let int_real a : int a \is Num.real. Proof. exact: realz. Qed.

Let int_leE a b : int_le a b = (int a <= int b).
Proof. by rewrite int_leP ler_int; lia. Qed.

Let int_is0E a : int_is0 a = (int a == 0).
Proof. by rewrite /int_is0 !int_leE int0 eq_le. Qed.

Let two_gt0 e : 0 < 2 ^ e :> C. Proof. by case: e => k; rewrite ?invr_gt0 exprn_gt0 ?numeral_gt0. Qed.
Let twoD e f : 2 ^ int_of_Z (Z.add e f) = 2 ^ int_of_Z e * 2 ^ int_of_Z f :> C.
Proof. by rewrite (raddfD [additive of int_of_Z]) expfzDr // gt_eqF ?numeral_gt0. Qed.

Let int_shiftE a e : Z.le Z0 e -> int (int_shift a e) = int a * 2 ^ int_of_Z e.
Proof.
move=> e0; rewrite /int int_shiftP Z.shiftl_mul_pow2 // (rmorphM [rmorphism of int_of_Z]) intrM;
  congr (_ * _).
elim/natlike_ind: e / e0 => // e e0 IH.
by rewrite Z.pow_succ_r // (rmorphM [rmorphism of int_of_Z]) intrM IH twoD mulrC.
Qed.

Let realign a e f : Z.lt e f -> int (int_shift a (Z.sub f e)) * 2 ^ int_of_Z e = int a * 2 ^ int_of_Z f.
Proof. by move=> /Z.lt_le_incl/Zle_minus_le_0 ef; rewrite int_shiftE // -mulrA -twoD Z.sub_add. Qed.

Let ratioP x : int (ratio x).2 != 0 /\ val x = int (ratio x).1 / int (ratio x).2.
Proof.
case: x => [|m [|e|e]|p q] /=; rewrite ?int_shiftE ?int0 ?int1 ?divr1 ?oner_neq0 //.
  by rewrite mul1r gt_eqF // NegzE prednK -?invr_expz //; lia.
by rewrite int_is0E; case: (eqVneq (int q) 0) => [->|] //=; rewrite int0 int1 invr0 mulr0 mul0r oner_neq0.
Qed.

Lemma value0 : val (@Zero T) = 0. Proof. by []. Qed.
Lemma value_whole k : val (whole k : number T) = (Posz k)%:~R. Proof. by rewrite /= int_nat mulr1. Qed.
Lemma value1 : val (one : number T) = 1. Proof. exact: value_whole. Qed.

Lemma valueD x y : val (x + y) = val x + val y.
Proof.
have general : val (add_ratios (ratio x) (ratio y)) = val x + val y.
  by have [[? ->] [? ->]] := (ratioP x, ratioP y); rewrite addf_div //= intD !intM.
case: x y general => [|a e|p q] [|b f|r s] general; try exact: general; rewrite ?value0 ?addr0 ?add0r //.
by rewrite /nadd; case: Z.compare_spec => [->|ef|fe]; rewrite /= intD mulrDl ?realign.
Qed.

Lemma valueM x y : val (x * y) = val x * val y.
Proof.
have general : val (mul_ratios (ratio x) (ratio y)) = val x * val y.
  by have [[_ ->] [_ ->]] := (ratioP x, ratioP y); rewrite mulf_div /= !intM.
case: x y general => [|a e|p q] [|b f|r s] general; try exact: general; rewrite ?value0 ?mulr0 ?mul0r //.
by rewrite /= intM twoD mulrACA.
Qed.

Lemma valueN x : val (- x) = - val x.
Proof. by case: x => * /=; rewrite ?intN ?mulNr ?oppr0. Qed.

Lemma valueV x : val (ninv x) = (val x)^-1.
Proof. by have [_ ->] := ratioP x; rewrite invf_div. Qed.

Lemma value_real x : val x \is Num.real.
Proof. by have [_ ->] := ratioP x; rewrite rpred_div. Qed.

Let not_negativeE x : not_negative x = (0 <= val x).
Proof.
case: x => [|a e|p q] /=; rewrite ?lexx // int_leE int0; first by rewrite pmulr_lge0.
rewrite intM; have [->|q0] := eqVneq (int q) 0; first by rewrite invr0.
have square : 0 < int q ^+ 2 by rewrite real_exprn_even_gt0.
by rewrite -[RHS](pmulr_lge0 _ square) expr2 [_ * (_ * _)]mulrA divfK.
Qed.

Lemma nleE x y : (x <= y)%num = (val x <= val y).
Proof. by rewrite /nle not_negativeE valueD valueN subr_ge0. Qed.

Lemma nltE x y : (x < y)%num = (val x < val y).
Proof. by rewrite /nlt nleE real_ltNge ?value_real. Qed.

Lemma is0E x : is0 x = (val x == 0).
Proof. by rewrite /is0 !not_negativeE valueN oppr_ge0 eq_le andbC. Qed.

Lemma nbelowE (b : boundary) x y : nbelow b x y = below b (val x) (val y).
Proof. by case: b; [apply: nltE | apply: nleE]. Qed.

Lemma npowerE x k : val (npower x k) = val x ^+ k.
Proof. by elim: k => [|k IH]; rewrite ?value1 // exprS -IH -valueM. Qed.

Lemma nsumE k (f : nat -> number T) : val (nsum k f) = \sum_(i < k) val (f i).
Proof. by elim: k => [|k IH]; rewrite ?big_ord0 // big_ord_recr -IH -[RHS]valueD. Qed.

(** ** Rounding *)

Lemma down_le x t : val x <= t -> val (down x) <= t.
Proof. by rewrite /down nleE; case: ifP => // /le_trans; apply. Qed.

Lemma le_up x t : t <= val x -> t <= val (up x).
Proof. by rewrite /up nleE; case: ifP => // xy /le_trans; apply. Qed.

Lemma sqrt_down_ge0 x : 0 <= val (sqrt_down x).
Proof. by rewrite /sqrt_down nleE; case: ifP => // /andP[]. Qed.

Lemma sqrt_down_le x t : 0 <= t -> val x <= t ^+ 2 -> val (sqrt_down x) <= t.
Proof.
move=> t0 xt; rewrite /sqrt_down !nleE valueM; case: ifP => // /andP[y0 yx].
exact/le_of_sqr/(le_trans yx).
Qed.

Lemma sqrt_upP x t : 0 <= t -> t <= val x -> 0 <= val (sqrt_up x) /\ t <= val (sqrt_up x) ^+ 2.
Proof.
move=> t0 tx; have x0 := le_trans t0 tx; rewrite /sqrt_up !nleE valueM.
case: ifP => [/andP[y0 /(le_trans tx)]//|_]; rewrite valueD value1; split; first by nonneg.
have rest : 0 <= 1 + val x + val x ^+ 2 by nonneg.
linear (tx +++ rest).
Qed.

Lemma le_sqrt_up x t : 0 <= t -> t ^+ 2 <= val x -> t <= val (sqrt_up x).
Proof. by move=> t0 /(sqrt_upP (exprn_ge0 2 t0))[]; apply: le_of_sqr. Qed.

Lemma nmax_ge x y : val x <= val (nmax x y) /\ val y <= val (nmax x y).
Proof. by rewrite /nmax nleE; case: (real_leP (value_real x) (value_real y)) => // /ltW. Qed.

Lemma nmax_le x y t : val x <= t -> val y <= t -> val (nmax x y) <= t.
Proof. by rewrite /nmax; case: ifP. Qed.

Lemma largest_ge0 k (f : nat -> number T) : 0 <= val (largest k f).
Proof. by elim: k => // k /le_trans; apply; apply: (nmax_ge _ _).1. Qed.

Lemma le_largest k (f : nat -> number T) i : (i < k)%N -> val (f i) <= val (largest k f).
Proof.
elim: k => // k IH; have [earlier last] := nmax_ge (largest k f) (f k).
by rewrite ltnS leq_eqVlt => /predU1P[->|/IH/le_trans->].
Qed.

(** ** Complex numbers *)

Lemma value_Re u : 'Re (cval u) = val (re u). Proof. by rewrite Re_rect ?value_real. Qed.
Lemma value_Im u : 'Im (cval u) = val (im u). Proof. by rewrite Im_rect ?value_real. Qed.
Lemma value_of_real x : cval (real x) = val x. Proof. by rewrite /cval mulr0 addr0. Qed.

Lemma caddE u v : cval (cadd u v) = cval u + cval v.
Proof. by rewrite /cval !valueD mulrDr addrACA. Qed.

Lemma csubE u v : cval (csub u v) = cval u - cval v.
Proof. by rewrite /cval !valueD !valueN mulrBr opprD addrACA. Qed.

Lemma cmulE u v : cval (cmul u v) = cval u * cval v.
Proof. by rewrite /cval mulC_rect !valueD valueN !valueM [val (im u) * val (re v)]mulrC. Qed.

Lemma cconjE u : cval (cconj u) = (cval u)^*.
Proof. by rewrite /cval conjC_rect ?value_real // valueN mulrN. Qed.

Lemma abs2E u : val (abs2 u) = `|cval u| ^+ 2.
Proof. by rewrite normC2_rect ?value_real // valueD !valueM. Qed.

Lemma cis0E u : cis0 u = (cval u == 0).
Proof.
rewrite /cis0 !is0E; apply/andP/eqP => [[/eqP re0 /eqP im0]|u0]; first by rewrite /cval re0 im0 mulr0 addr0.
by rewrite -value_Re -value_Im u0 !raddf0.
Qed.

Lemma withinE (b : boundary) u t : within b u t = below b `|cval u| (val t).
Proof.
rewrite /within nleE nbelowE abs2E valueM value0 -expr2; have [t0|negative] := boolP (0 <= val t).
  by case: b; rewrite /= (ltr_pexpn2r, ler_pexpn2r) ?nnegrE.
by apply/esym/(contraNF _ negative); case: b => [/ltW|]; apply: le_trans.
Qed.
End Values.

(** [values C] rewrites the values of exact operations, and of comparisons. *)
Definition values C :=
  (@nleE C, @nltE C, @is0E C, @valueD C, @valueM C, @valueN C,
   @valueV C, @value1 C, @value_whole C, @value0 C).
Arguments nleE C {T}.
Arguments nltE C {T}.
Arguments is0E C {T}.
Arguments cis0E C {T}.
Arguments nbelowE C {T}.
Arguments withinE C {T}.

(** Later proofs use these only through the lemmas above. *)
Global Opaque value complex_value whole one nadd nmul nopp ninv nle nlt is0 nearest down up sqrt_down sqrt_up
  nmax nsum largest npower real cadd csub cmul cconj cis0 abs2 within.
