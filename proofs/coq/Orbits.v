(** * Where the eigenvalues are, from the growth of the orbits x, Tx, T²x, ... of T = A - c

    The paper proofs find invariant subspaces by Brouwer's theorem. These two algebraic facts replace it. *)
From Certeig Require Export Eigenvalues.

Section Orbits.
Variable C : numClosedFieldType.

Record seminorm n (f : 'cV[C]_n -> C) : Prop := Seminorm {
  seminorm_ge0 : forall x, 0 <= f x;
  seminormD : forall x y, f (x + y) <= f x + f y;
  seminormZ : forall z x, f (z *: x) = `|z| * f x }.

Section Seminorms.
Variables (n : nat) (f : 'cV[C]_n -> C).
Hypothesis fP : seminorm f.

Lemma seminorm0 : f 0 = 0.
Proof. by rewrite -(scale0r 0) (seminormZ fP) normr0 mul0r. Qed.

Lemma seminormB x y : f (x - y) <= f x + f y.
Proof. by rewrite (le_trans (seminormD fP _ _)) // -scaleN1r (seminormZ fP) normrN1 mul1r. Qed.

Lemma seminorm_sum (I : finType) (P : pred I) x : f (\sum_(i | P i) x i) <= \sum_(i | P i) f (x i).
Proof.
elim/big_rec2: _ => [|i u v _ uv]; first by rewrite seminorm0.
by rewrite (le_trans (seminormD fP _ _)) // ler_add2l.
Qed.

Lemma seminorm_times c : 0 <= c -> seminorm (fun x => c * f x).
Proof.
move=> c0; split=> [x|x y|z x]; first exact/mulr_ge0/(seminorm_ge0 fP).
  by rewrite -mulrDr le_times ?(seminormD fP).
by rewrite (seminormZ fP) mulrCA.
Qed.

Lemma seminorm_after m (U : 'M_(n, m)) : seminorm (fun x => f (U *m x)).
Proof.
split=> [x|x y|z x]; first exact: (seminorm_ge0 fP).
  by rewrite mulmxDr (seminormD fP).
by rewrite -scalemxAr (seminormZ fP).
Qed.
End Seminorms.

Lemma fro_seminorm n : seminorm (fun x : 'cV[C]_n => ‖x‖).
Proof. by split=> *; [|apply: froD | apply: froZ]. Qed.

Definition power n (T : 'M[C]_n) m := iter m (mulmx T) 1%:M.

Lemma powerS n (T : 'M[C]_n) m : power T m.+1 = T *m power T m.
Proof. by []. Qed.

Lemma powerSr n (T : 'M[C]_n) m : power T m.+1 = power T m *m T.
Proof. by elim: m => [|m IH]; [rewrite /= mulmx1 mul1mx | rewrite powerS {1}IH mulmxA]. Qed.

Definition open_disc (c a : C) : pred C := fun z => `|z - c| < a.

Variables (n : nat) (A : 'M[C]_n) (c : C).
Hypothesis archi : archimedean C.
Let T := A - c%:M.

Let recentre z (x : 'cV_n) : T *m x = (A - z%:M) *m x + (z - c) *: x.
Proof. by rewrite !shift_mul scalerBl addrA subrK. Qed.

(** ** Eigenvalues inside a circle make the forward orbit small *)

Lemma forward_bound f b s x : seminorm f -> 0 <= b -> all (open_disc c b) s -> shifts A s *m x = 0 ->
  exists2 K, 0 <= K & forall m, f (power T m *m x) <= K * b ^+ m.
Proof.
move=> fP b0; have f0 := seminorm_ge0 fP; elim: s x => [x _|z s IH x /andP[near inside]] /=.
  by rewrite mul1mx => ->; exists 0 => // m; rewrite mulmx0 seminorm0 // mul0r.
rewrite -mulmxA => /(IH _ inside)[K K0 bound]; have gap : 0 < b - `|z - c| by rewrite subr_gt0.
have [L L0 [first room]] : exists2 L, 0 <= L & f x <= L /\ K <= L * (b - `|z - c|).
  exists (f x + K / (b - `|z - c|)); first by nonneg.
  by rewrite -ler_pdivr_mulr // ler_addl ler_addr; split; nonneg.
exists L => // m; elim: m => [|m IHm]; first by rewrite mul1mx mulr1.
rewrite powerSr -mulmxA (recentre z) mulmxDr -scalemxAr (le_trans (seminormD fP _ _)) //.
by rewrite (seminormZ fP) exprS; linear (bound m +++ `|z - c| *** IHm +++ b ^+ m *** room).
Qed.

Lemma narrower_disc a s : 0 < a -> all (open_disc c a) s ->
  exists b, [/\ 0 <= b, b < a & all (open_disc c b) s].
Proof.
move=> a0; elim: s => [_|z s IH /andP[near /IH[b [b0 ba inside]]]]; first by exists 0.
have [zb|bz] := real_ltP (normr_real (z - c)) (ger0_real b0); first by exists b; split=> //; apply/andP.
have [low high] := midf_lt near; exists ((`|z - c| + a) / 2); split=> //; first by nonneg.
by apply/andP; split=> //; apply: sub_all inside => y /lt_trans; apply; apply: le_lt_trans low.
Qed.

Theorem orbit_vanishes f a x : seminorm f -> 0 < a -> belongs A (open_disc c a) x ->
  vanishes (fun m => f (a ^- m *: (power T m *m x))).
Proof.
move=> fP a0 [s /(narrower_disc a0)[b [b0 ba inside]] /(forward_bound fP b0 inside)[K K0 bound]].
apply: (@geometric_vanishes _ _ K (b / a)) => // [||m]; [nonneg | by rewrite ltr_pdivr_mulr ?mul1r |].
rewrite (seminormZ fP) ger0_norm; last by nonneg.
by rewrite expr_div_n mulrA mulrC; mono.
Qed.

(** ** Eigenvalues outside a circle make a backward orbit small *)

Lemma backward_bound f b s y : seminorm f -> 0 <= b -> all (fun z => b < `|z - c|) s -> shifts A s *m y = 0 ->
  exists2 K, 0 <= K & forall m, exists2 x, power T m *m x = y & b ^+ m * f x <= K.
Proof.
move=> fP b0; have f0 := seminorm_ge0 fP; elim: s y => [y _|z s IH y /andP[far outside]] /=.
  by rewrite mul1mx => ->; exists 0 => // m; exists 0; rewrite ?mulmx0 // seminorm0 // mulr0.
rewrite -mulmxA => /(IH _ outside)[K K0 bound]; have gap : 0 < `|z - c| - b by rewrite subr_gt0.
have z0 := le_lt_trans b0 far.
have [L L0 [first room]] : exists2 L, 0 <= L & f y <= L /\ K <= L * (`|z - c| - b).
  exists (f y + K / (`|z - c| - b)); first by nonneg.
  by rewrite -ler_pdivr_mulr // ler_addl ler_addr; split; nonneg.
exists L => //; elim=> [|m [x Tx fx]]; first by exists y; rewrite ?mul1mx ?mul1r.
have [w Tw fw] := bound m.+1; exists ((z - c)^-1 *: (x - w)).
  by rewrite -scalemxAr mulmxBr Tw powerS -mulmxA Tx (recentre z) [_ + _ *: y]addrC addrK scalerK -?normr_gt0.
rewrite (seminormZ fP) normfV mulrCA ler_pdivr_mull //; rewrite exprS in fw *.
linear ((b * b ^+ m) *** seminormB fP x w +++ b *** fx +++ fw +++ room).
Qed.

(** Let T multiply g - f by at least t, and let g - f be negative on the span of the k columns of [X].
    Then any disc of radius a > t has an invariant subspace of dimension k or more. *)
Theorem lyapunov k (X : 'M_(n, k)) (f g : 'cV_n -> C) t a :
    seminorm f -> (forall x, 0 <= g x) -> 0 <= t -> t < a ->
    (forall x, t * (g x - f x) <= g (T *m x) - f (T *m x)) ->
    (forall u, u != 0 -> g (X *m u) < f (X *m u)) ->
  exists2 W : 'M_(n, k), independent W & belongs A (open_disc c a) W.
Proof.
move=> fP g0 t0 ta grows negative; have [s As] := eigenvalues_exist A; set D := open_disc c a.
exists (shifts A (filter (predC D) s) *m X); last first.
  exists (filter D s); first exact: filter_all.
  rewrite mulmxA -shifts_cat cayley_hamilton ?mul0mx //.
  by apply: eigenvalues_perm As _; rewrite perm_sym perm_catC perm_filterC.
move=> u; rewrite -mulmxA => kill; apply/eqP/negPn/negP => /negative; move: (X *m u) kill => y kill.
have [] := midf_lt ta; move: (_ / 2) => b tb ba; have b0 := le_lt_trans t0 tb.
have [|K K0 bound] := backward_bound fP (ltW b0) _ kill.
  apply: sub_all (filter_all _ _) => z /=; rewrite -real_leNgt ?normr_real //; first exact: lt_le_trans.
  exact/gtr0_real/(lt_trans b0).
have : vanishes (fun=> f y - g y).
  apply: (@geometric_vanishes _ _ K (t / b)) => // [||m]; [nonneg | by rewrite ltr_pdivr_mulr ?mul1r |].
  have [x <- fx] := bound m; have growth : t ^+ m * (g x - f x) <= g (power T m *m x) - f (power T m *m x).
    elim: (m) => [|j IH]; first by rewrite mul1r mul1mx.
    by rewrite exprS powerS -mulmxA -mulrA (le_trans _ (grows _)) // le_times.
  have small : t ^+ m * f x <= K * (t / b) ^+ m.
    by rewrite -{1}(divfK (lt0r_neq0 b0) t) exprMn; linear ((t / b) ^+ m *** fx).
  linear (growth +++ small +++ t ^+ m *** g0 x).
rewrite -subr_gt0 => to0 /midf_lt[/to0[m /(_ m (leqnn m)) le]].
by rewrite le_gtF.
Qed.
End Orbits.
