(** * The `statement` claims that follow from a spectrum (Lemma T1 and Theorem T2) *)
From Certeig Require Export Numbers Lists.

Section Check.
Context {T : arithmetic}.
Local Open Scope number_scope.
Implicit Types (d : disc T) (R : region T).

(** The eigenvalues of a disc lie in the box [re_low, re_high] × [im_low, im_high]. *)
Definition re_low d := re (centre d) - radius d.
Definition re_high d := re (centre d) + radius d.
Definition im_low d := if all_real d then Zero else im (centre d) - radius d.
Definition im_high d := if all_real d then Zero else im (centre d) + radius d.

(** Whether the half-plane, or the interval, holds the given ends. *)
Definition half_plane_holds b s t (left right lower upper : number T) :=
  match s with
  | Left => nbelow b right t
  | Right => nbelow b t left
  | Lower => nbelow b upper t
  | Upper => nbelow b t lower
  end.
Definition interval_holds b (low high : option (number T)) left right :=
  (if low is Some x then nbelow b x left else true) && (if high is Some x then nbelow b right x else true).

(** The least and the greatest distance from [x] to the real part of an eigenvalue of the disc. *)
Definition nearest_real d x := nmax Zero (nmax (re_low d - x) (x - re_high d)).
Definition farthest_real d x := nmax (re_high d - x) (x - re_low d).

Definition contains R d :=
  match R with
  | InDisc b c r =>
      if all_real d then within b (Complex (farthest_real d (re c)) (im c)) r
      else within b (csub (centre d) c) (r - radius d)
  | HalfPlane b s t => half_plane_holds b s t (re_low d) (re_high d) (im_low d) (im_high d)
  | RealInterval b low high => all_real d && interval_holds b low high (re_low d) (re_high d)
  end.

Definition may_meet R d :=
  match R with
  | InDisc b c r =>
      if all_real d then within b (Complex (nearest_real d (re c)) (im c)) r
      else within b (csub (centre d) c) (r + radius d)
  | HalfPlane b s t => half_plane_holds b s t (re_high d) (re_low d) (im_high d) (im_low d)
  | RealInterval b low high =>
    [&& im_low d <= Zero, Zero <= im_high d & interval_holds b low high (re_high d) (re_low d)]
  end.

Definition decided R d := contains R d || ~~ may_meet R d.

(** Whether all points within [r] of [c] have a modulus of at least [low], or at most [high]. *)
Definition at_least low (c : complex T) r := (low <= Zero) || ~~ within Open c (low + r).
Definition at_most high (c : complex T) r := within Closed c (high - r).
Definition across (test : complex T -> number T -> bool) d e :=
  test (csub (centre d) (centre e)) (radius d + radius e).

Definition follows (discs : seq (disc T)) st :=
  match st with
  | Count R k => all (decided R) discs && (sumn [seq contains R d * disc_count d | d <- discs]%N == k)
  | AllIn R => all (contains R) discs
  | NotAllIn R => has (fun d => ~~ may_meet R d) discs
  | SpectralAbscissa low high =>
      has (fun d => low <= re_low d) discs && all (fun d => re_high d <= high) discs
  | SpectralRadius low high =>
      has (fun d => at_least low (centre d) (radius d)) discs &&
        all (fun d => at_most high (centre d) (radius d)) discs
  | Gap R low high =>
      all (fun d => may_meet R d ==> all (fun e => contains R e || across (at_least low) d e) discs) discs &&
      has (fun d => contains R d && has (fun e => ~~ may_meet R e && across (at_most high) d e) discs) discs
  end.

Definition check_statement discs st := all (fun d => 0 < disc_count d)%N discs && follows discs st.
End Check.

Section Soundness.
Context {C : numClosedFieldType} {T : arithmetic}.
Local Notation val := (value C).
Local Notation cval := (complex_value C).

Lemma below_mono b (x y x' y' : C) : x' <= x -> y <= y' -> below b x y -> below b x' y'.
Proof.
by case: b => /= low high xy;
  [apply: le_lt_trans low (lt_le_trans xy high) | apply: le_trans low (le_trans xy high)].
Qed.

Lemma below_shift b (x y t : C) : below b (x + t) (y + t) = below b x y.
Proof. by case: b; rewrite /= (ltr_add2r, ler_add2r). Qed.

Lemma norm_by_parts (x y : C) : `|'Re x| <= `|'Re y| -> `|'Im x| = `|'Im y| -> `|x| <= `|y|.
Proof.
move=> re_le im_eq; apply: le_of_sqr; rewrite // !normC2_Re_Im.
by rewrite -!(real_normK (Creal_Re _)) -!(real_normK (Creal_Im _)) im_eq; mono.
Qed.

Section Piece.
Variables (d : disc T) (z : C).
Hypotheses (inside : in_disc d z) (real_z : all_real d -> z \is Num.real).

Lemma re_bounds : val (re_low d) <= 'Re z <= val (re_high d).
Proof.
rewrite !(values C) -value_Re -real_ler_distl ?rpredB ?Creal_Re // -raddfB.
exact: le_trans (leif_normC_Re_Creal _) inside.
Qed.

Lemma im_bounds : val (im_low d) <= 'Im z <= val (im_high d).
Proof.
rewrite /im_low /im_high; case: ifP => [/real_z/Creal_ImP->|_]; first by rewrite lexx.
rewrite !(values C) -value_Im -real_ler_distl ?rpredB ?Creal_Im // -raddfB /= -normrN -ReMil.
by rewrite (le_trans (leif_normC_Re_Creal _)) // normrM normCi mul1r.
Qed.

Let parts (c : complex T) x : all_real d ->
  [/\ 'Re (z - cval c) = 'Re z - val (re c), 'Re (cval (Complex x (im c))) = val x &
      `|'Im (z - cval c)| = `|'Im (cval (Complex x (im c)))|].
Proof. by move=> /real_z/Creal_ImP flat; rewrite !raddfB /= !value_Re !value_Im flat sub0r normrN. Qed.

Lemma farthest_realP c : all_real d -> `|z - cval c| <= `|cval (Complex (farthest_real d (re c)) (im c))|.
Proof.
move=> /(parts c (farthest_real d (re c)))[re_z re_far same]; apply: norm_by_parts; rewrite // re_z re_far.
have /andP[low high] := re_bounds; have [right left] := nmax_ge (C := C) (re_high d - re c) (re c - re_low d).
rewrite (le_trans _ (real_ler_norm (value_real _))) // real_ler_norml ?rpredB ?Creal_Re ?value_real //.
rewrite ler_oppl opprB; apply/andP; split; [apply: le_trans left | apply: le_trans right];
  by rewrite [leRHS]valueD [X in _ <= _ + X]valueN; mono.
Qed.

Lemma nearest_realP c : all_real d -> `|cval (Complex (nearest_real d (re c)) (im c))| <= `|z - cval c|.
Proof.
move=> /(parts c (nearest_real d (re c)))[re_z re_near same]; apply: norm_by_parts; rewrite // re_z re_near.
have /andP[low high] := re_bounds; rewrite (ger0_norm (nmax_ge Zero _).1).
apply: nmax_le => //; apply: nmax_le; rewrite valueD valueN; last rewrite distrC.
  by apply: le_trans (real_ler_norm _); rewrite ?rpredB ?Creal_Re ?value_real //; mono.
by apply: le_trans (real_ler_norm _); rewrite ?rpredB ?Creal_Re ?value_real //; mono.
Qed.

Lemma containsP R : contains R d -> in_region R z.
Proof.
have [/andP[left right] /andP[lower upper]] := (re_bounds, im_bounds).
case: R => [b c r|b [] t|b low high] /=; rewrite ?(nbelowE C); try exact: below_mono.
  case: ifP => [real|_]; rewrite (withinE C); first exact/below_mono/lexx/farthest_realP.
  rewrite csubE -(below_shift _ _ _ (val (radius d))) !(values C) subrK; apply: below_mono => //.
  by rewrite (le_trans (ler_dist_add (cval (centre d)) _ _)) // addrC ler_add2l.
case/and3P=> /real_z real_number; rewrite (Creal_ReP _ real_number) in left right => above under.
apply/and3P; split=> //; [case: low above | case: high under] => // x; rewrite (nbelowE C); exact: below_mono.
Qed.

Lemma may_meetP R : in_region R z -> may_meet R d.
Proof.
have [/andP[left right] /andP[lower upper]] := (re_bounds, im_bounds).
case: R => [b c r|b [] t|b low high] /=; rewrite ?(nbelowE C); try exact: below_mono.
  case: ifP => [real|_]; rewrite (withinE C); first exact/below_mono/lexx/nearest_realP.
  rewrite csubE -(below_shift _ _ _ (val (radius d))) !(values C); apply: below_mono => //.
  by rewrite (le_trans (ler_dist_add z _ _)) // addrC ler_add2l distrC.
case/and3P=> real_number; rewrite (Creal_ReP _ real_number) (Creal_ImP _ real_number) in
left right lower upper.
move=> above under; rewrite !(nleE C); apply/and4P.
split=> //; [case: low above | case: high under] => // x; rewrite (nbelowE C); exact: below_mono.
Qed.
End Piece.

Lemma at_leastP low c r (x : C) : at_least (T := T) low c r -> `|x - cval c| <= val r -> val low <= `|x|.
Proof.
rewrite /at_least (nleE C) (withinE C) /below => /orP[/le_trans->//|].
rewrite -real_leNgt ?value_real ?normr_real // valueD distrC => far near.
linear (far +++ near +++ ler_sub_dist (cval c) x).
Qed.

Lemma at_mostP high c r (x : C) : at_most (T := T) high c r -> `|x - cval c| <= val r -> `|x| <= val high.
Proof.
rewrite /at_most (withinE C) /below !(values C) => short near;
  linear (short +++ near +++ ler_sub_dist x (cval c)).
Qed.

Lemma difference_near (d e : disc T) (y z : C) : in_disc d y -> in_disc e z ->
  `|y - z - cval (csub (centre d) (centre e))| <= val (radius d + radius e).
Proof.
move=> yd ze; rewrite csubE valueD (le_trans _ (yd +++ ze)) // (le_trans _ (ler_norm_sub _ _)) //.
by rewrite !opprD addrACA.
Qed.

Variables (n : nat) (A : 'M[C]_n) (s : seq C) (discs : seq (disc T)).
Hypotheses (holds : spectrum_holds A s discs) (wide : all (fun d => 0 < disc_count d)%N discs).

Let real_in d z : List.In d discs -> z \in s -> in_disc d z -> all_real d -> z \is Num.real.
Proof. by case: holds => _ _ /[apply]-[_ _ real _] zs zd /real; apply; rewrite mem_filter zd. Qed.

(** [z] is an eigenvalue in the disc [d]. *)
Let receives d z := [/\ List.In d discs, z \in s, in_disc d z & all_real d -> z \is Num.real].

Lemma disc_of z : z \in s -> exists d, receives d z.
Proof.
by move=> zs; have [_ /(_ z zs)/has_In[d listed zd] _] := holds; exists d; split=> //; apply: real_in.
Qed.

Lemma eigenvalue_of P : has P discs -> exists d z, P d /\ receives d z.
Proof.
case/has_In=> d listed Pd; have := all_In wide listed; have [_ _ /(_ d listed)[<- _ _ _]] := holds.
by rewrite size_filter -has_count => /hasP[z *]; exists d, z; do 2!split=> //; apply: real_in.
Qed.

Lemma count_region R : all (decided R) discs ->
  count (in_region R) s = sumn [seq contains R d * disc_count d | d <- discs]%N.
Proof.
move=> all_decided; have [once covered each] := holds; rewrite sumnE big_map.
rewrite (@sum_In _ _ (fun d => \sum_(z <- s) in_region R z * in_disc d z)%N) => [|d listed].
  rewrite exchange_big count_by_sum; apply: eq_big_seq => z /covered; rewrite has_count => some.
  by rewrite -big_distrr -count_by_sum /= (@anti_leq (count _ discs) 1%N) ?muln1 ?once.
have [<- _ _ _] := each d listed; rewrite size_filter count_by_sum big_distrr; apply: eq_big_seq => z zs /=.
case zd: (in_disc d z); rewrite ?muln0 //; congr (nat_of_bool _ * _)%N; have real := real_in listed zs zd.
apply/idP/idP; first exact: containsP.
by move/(may_meetP zd real) => meets; have := all_In all_decided listed; rewrite /decided meets orbF.
Qed.

Theorem followsP st : follows discs st -> statement_holds s st.
Proof.
case: st => [R k|R|R|low high|low high|R low high] /=.
- by case/andP=> /count_region->.
- by move=> every_disc; apply/allP => z /disc_of[d [/(all_In every_disc) + _ zd real]]; apply: containsP.
- case/eigenvalue_of=> d [z [misses [_ zs zd real]]]; apply/allPn; exists z => //.
  by apply: contra misses; apply: may_meetP.
- case/andP=> /eigenvalue_of[d [z [+ [_ zs /re_bounds/andP[left _] _]]]] every_disc;
    rewrite (nleE C) => above.
  rewrite /greatest_between has_map all_map; apply/andP; split.
    by apply/hasP; exists z => //; apply: le_trans left.
  apply/allP => y /disc_of[e [/(all_In every_disc) + _ /re_bounds/andP[_ right] _]].
  by rewrite (nleE C); apply: le_trans.
- case/andP=> /eigenvalue_of[d [z [far [_ zs zd _]]]] every_disc.
  rewrite /greatest_between has_map all_map; apply/andP; split.
    by apply/hasP; exists z => //; apply: at_leastP far zd.
  by apply/allP => y /disc_of[e [/(all_In every_disc) short _ ye _]]; apply: at_mostP short ye.
case/andP=> apart close; apply/andP; split.
  apply/allP => _ /allpairsP[[y z] /= [+ + ->]]; rewrite !mem_filter.
  move=> /andP[Ry /disc_of[d [d_listed _ yd y_real]]] /andP[Rz /disc_of[e [e_listed _ ze z_real]]].
  have := all_In apart d_listed; rewrite (may_meetP yd y_real Ry) /= => each.
  case/orP: (all_In each e_listed) => [|/at_leastP].
    by move/(containsP ze z_real); rewrite (negPf Rz).
  by apply; apply: difference_near.
have [d [y [/andP[inside /eigenvalue_of[e [z [/andP[misses short] [_ zs ze z_real]]]]] [_ ys yd y_real]]]] :=
  eigenvalue_of close.
apply/hasP; exists `|y - z|; last exact: at_mostP short (difference_near yd ze).
apply/allpairsP; exists (y, z); rewrite !mem_filter /= ys zs (containsP yd y_real inside).
by rewrite (contra (@may_meetP e z ze z_real R)).
Qed.
End Soundness.
