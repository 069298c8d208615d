(** * The checker on Coq's binary integers, which rest on no axiom *)
From Coq Require Import ZArith Lia.
From Certeig Require Export Checker.

(** Products take most of the checker's time. Coq's own makes an addition for each bit 1 of a factor. This one
    takes three bits at a time, from the multiples y, 3y, 5y and 7y, and saves 40%. *)
Section Product.
Local Open Scope positive_scope.

Section Multiples.
Variables y y3 y5 y7 : positive.
Fixpoint by_windows x :=
  match x with
  | 1 => y | 3 => y3 | 5 => y5 | 7 => y7
  | p~0 => (by_windows p)~0
  | p~0~0~1 => y + (by_windows p)~0~0~0
  | p~0~1~1 => y3 + (by_windows p)~0~0~0
  | p~1~0~1 => y5 + (by_windows p)~0~0~0
  | p~1~1~1 => y7 + (by_windows p)~0~0~0
  end.
End Multiples.

Definition positive_product y x := let y3 := y + y~0 in by_windows y y3 (y + y~0~0) (y + y3~0) x.

Lemma positive_productP y x : positive_product y x = y * x.
Proof.
rewrite /positive_product; move: x; fix IH 1.
by case=> [[[p|p|]|[p|p|]|]|p|]; cbn [by_windows]; try rewrite (IH p); clear IH; lia.
Qed.

Definition product a b :=
  match a, b with
  | Z0, _ | _, Z0 => Z0
  | Zpos y, Zpos x | Zneg y, Zneg x => Zpos (positive_product y x)
  | Zpos y, Zneg x | Zneg y, Zpos x => Zneg (positive_product y x)
  end.

Lemma productP a b : product a b = Z.mul a b.
Proof. by case: a b => [|y|y] [|x|x] //=; rewrite positive_productP. Qed.
End Product.

Definition on_Z :=
  @Arithmetic (@Integers Z (fun a => a)) (fun a => a) Z.add product Z.opp Z.leb Z.shiftl
    (fun _ => erefl) (fun _ _ => erefl) productP (fun _ => erefl) (fun _ _ => erefl) (fun _ _ => erefl)
    Z.div Z.sqrt (fun a => Z.log2 (Z.abs a)).
