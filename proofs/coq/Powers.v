(** * The constant κ of Lemma S2, from rounded powers of a block's offset N *)
From Coq Require Import BinInt.
From Certeig Require Export Tables Frames.

Section Check.
Context {T : arithmetic}.
Local Open Scope number_scope.

(** [P] is within [error] of a power of N. This lists bounds on the 2-norms of that power and of one more for
    each grid, on which the next power is rounded. *)
Fixpoint power_norms_from k (N : table T k k) size (P : table T k k) error (grids : seq Z) :=
  up (norm2_up P + error) ::
  if grids is grid :: later then
    let product := tmul N P in let rounded := tround grid product in
    power_norms_from N size rounded (up (size * error + fro_up (tsub product rounded))) later
  else [::].

(** Bounds on the norms of N⁰, N¹, N², ... *)
Definition power_norms k (N : table T k k) grids := one :: power_norms_from N (fro_up N) N Zero grids.

(** The last of [norms] must be at most that power of ρ. The ones before it give κ. *)
Definition fits (norms : seq (number T)) P rho :=
  [&& Zero <= rho, Zero < npower rho P & nth Zero norms P.+1 <= npower rho P.+1].
Definition kappa_of (norms : seq (number T)) P rho :=
  largest P.+1 (fun p => up (nth Zero norms p / npower rho p)).
End Check.

Section Soundness.
Context {C : numClosedFieldType} {T : arithmetic}.
Variables (k : nat) (N : table T k k).
Local Notation val := (value C).
Local Notation mx := (mx C).

Lemma power_norms_fromP grids P error p i : norm2_at_most (power (mx N) p - mx P) (val error) ->
  (i <= size grids)%N ->
  norm2_at_most (power (mx N) (p + i)) (val (nth Zero (power_norms_from N (fro_up N) P error grids) i)).
Proof.
have first Q e q : norm2_at_most (power (mx N) q - mx Q) (val e) ->
    norm2_at_most (power (mx N) (q + 0)) (val (up (norm2_up Q + e))).
  move/(norm2D (norm2_upP Q)); rewrite addrC subrK addn0 => /norm2_weaken; apply.
  by rewrite le_up // valueD.
elim: grids P error p i => [|grid later IH] P error p [|i] near inside //; try exact: first.
rewrite -addSnnS; apply: IH => //; set rounded := tround _ _; apply: norm2_weaken (le_up (lexx _)).
have := norm2D (norm2M (norm2_fro (le_fro_up N)) near) (norm2_fro (le_fro_up (tsub (tmul N P) rounded))).
by rewrite !(values C) !(matrices C) mulmxBr addrA subrK.
Qed.

Lemma power_normsP grids p : (p <= (size grids).+1)%N ->
  norm2_at_most (power (mx N) p) (val (nth Zero (power_norms N grids) p)).
Proof.
case: p => [_|p inside]; first by rewrite /= value1; split=> [|u]; rewrite ?ler01 // mul1mx mul1r.
by apply: (@power_norms_fromP grids N Zero 1 p) => //; apply: norm2_fro; rewrite /= mulmx1 subrr fro0.
Qed.

Theorem fitsP grids rho (norms := power_norms N grids) : fits norms (size grids) rho ->
  exists f, fitted (mx N) (val rho) (val (kappa_of norms (size grids) rho)) f.
Proof.
rewrite /fits !(nleE C) (nltE C) !npowerE => /and3P[rho0 rhoP last].
apply: (S2 rho0 rhoP (norm2_weaken (power_normsP (leqnn _)) last)) => p early.
apply: norm2_weaken (power_normsP (leqW early)) _;
  rewrite -ler_pdivr_mulr; last exact: earlier_power_gt0 early.
by apply: le_trans (le_largest _ (early : p < _.+1)%N); rewrite le_up // !(values C) npowerE.
Qed.
End Soundness.
