(** * The checker on Coq's binary integers, which rest on no axiom *)
From Coq Require Import ZArith.
From Certeig Require Export Checker.

Definition on_Z :=
  @Arithmetic (@Integers Z (fun a => a)) (fun a => a) Z.add Z.mul Z.opp Z.leb Z.shiftl
    (fun _ => erefl) (fun _ _ => erefl) (fun _ _ => erefl) (fun _ => erefl) (fun _ _ => erefl) (fun _ _ => erefl)
    Z.div Z.sqrt (fun a => Z.log2 (Z.abs a)).
