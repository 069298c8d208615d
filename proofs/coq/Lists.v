(** * Lists of discs and claims, whose items cannot be compared for equality *)
From Coq Require List.
From Certeig Require Export Inequalities.

Section Lists.
Variable T : Type.
Implicit Types (s : seq T) (P Q : pred T).

Lemma all_In P s x : all P s -> List.In x s -> P x.
Proof. by elim: s => //= y s IH /andP[Py /IH later] [<-|]. Qed.

Lemma has_In P s : has P s -> exists2 x, List.In x s & P x.
Proof. by elim: s => //= y s IH /orP[|/IH[x]]; [exists y; first left | exists x; first right]. Qed.

Lemma In_nth x0 s x : List.In x s -> exists i : 'I_(size s), nth x0 s i = x.
Proof. by elim: s => //= y s IH [<-|/IH[i <-]]; [exists ord0 | exists (lift ord0 i)]. Qed.

Lemma count_by_index x0 P s : count P s = (\sum_(i < size s) P (nth x0 s i))%N.
Proof. by elim: s => [|y s /= ->]; rewrite ?big_ord0 // big_ord_recl. Qed.

Lemma sum_In (f g : T -> nat) s : (forall x, List.In x s -> f x = g x) ->
  (\sum_(x <- s) f x = \sum_(x <- s) g x)%N.
Proof.
elim: s => [|y s IH] same; rewrite ?big_nil // !big_cons same ?IH //; last by left.
by move=> x later; apply: same; right.
Qed.

Lemma count_by_sum P s : count P s = (\sum_(x <- s) P x)%N.
Proof. by elim: s => [|y s /= ->]; rewrite ?big_nil ?big_cons. Qed.
End Lists.
