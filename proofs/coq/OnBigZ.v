(** * The checker on the library Bignums

    It is far faster than on [Z], but rests on the processor's integers, whose laws Coq takes as axioms. *)
From Coq Require Import ZArith.
From Bignums Require Import BigZ.
From Certeig Require Export Checker.

Definition big_shift a e := BigZ.shiftl a (BigZ.of_Z e).

Lemma big_shiftP a e : BigZ.to_Z (big_shift a e) = Z.shiftl (BigZ.to_Z a) e.
Proof. by rewrite BigZ.spec_shiftl BigZ.spec_of_Z. Qed.

Definition on_BigZ :=
  @Arithmetic (@Integers bigZ BigZ.to_Z) BigZ.of_Z BigZ.add BigZ.mul BigZ.opp BigZ.leb big_shift
    BigZ.spec_of_Z BigZ.spec_add BigZ.spec_mul BigZ.spec_opp BigZ.spec_leb big_shiftP
    BigZ.div BigZ.sqrt (fun a => BigZ.to_Z (BigZ.log2 (BigZ.abs a))).
