(** * The `pair` claim *)
From Certeig Require Export CheckDiscs Exact OnePair.

Record pair_witness T := PairWitness {
  border : number T; bordered_inverse : seq (seq (complex T)); null_vector : option (kernel_witness T) }.

Section Check.
Context {T : arithmetic} (n : nat) (st : setting T n).
Local Open Scope number_scope.

Definition tbordered (B : table T n n) (w : table T n 1) t :=
  tabulate (n + 1) (n + 1) (fun i j =>
    match (i < n)%N, (j < n)%N with
    | true, true => at_ B i j
    | true, false => cmul (real (- t)) (at_ w i 0)
    | false, true => cmul (real t) (cconj (at_ w j 0))
    | false, false => real Zero
    end).

Definition shifted (d : disc T) := tsub (approximation (setting_operator st)) (tscalar n (centre d)).

(** N3: a bound S on 1/σ at the disc's pair. *)
Definition inverse_bound d (w : pair_witness T) :=
  let Z := Table (n + 1) (n + 1) (bordered_inverse w) in let size := fro_up Z in
  let defect := tsub (tidentity _) (tmul Z (tbordered (shifted d) (first_vector n d) (border w))) in
  let g := up (fro_up defect + size * total_error (setting_operator st)) in
  if ~~ is0 (border w) && (g < one) then
    Some (up (fro_up (Table n n (bordered_inverse w)) + g * size / (one - g)))
  else None.

(** N2. The eigenvalue is within [eps] of the centre, and the vector's relative error is [tau]. *)
Definition check_near (d : disc T) mu S (at_centre : bool) :=
  let op := setting_operator st in let nu := frobenius_bound st in
  let w := first_vector n d in let length := fro_down w in
  let r := up (fro_up (tmul (shifted d) w) / length + total_error op) in
  let tau := up (whole 6 * r * S / whole 5) in
  let eps := up (r + nu * tau) in
  let loss := S * (eps + nu * tau) in
  let S' := up (S * (one + tau) / (one - loss)) in
  let vector_error := tau * fro_up w in
  [&& [&& Zero < length, Zero < S, whole 6 * S * eps < one & loss < one],
      [&& Zero <= radius d, at_centre || (eps <= radius d) & S' * (radius d + eps) < one],
      vector_error <= vector_radius d & check_simple st d mu S' eps vector_error].

Definition check_pair d w :=
  if (disc_kind d, inverse_bound d w) is (Simple mu, Some S_) then
    let at_centre := check_kernel st 1 (centre d) (null_vector w) in
    [&& disc_count d == 1%N, check_near d mu S_ at_centre & check_real st d true at_centre]
  else false.
End Check.

Section Soundness.
Context {C : numClosedFieldType} {T : arithmetic}.
Variables (n : nat) (st : setting T n) (A : 'M[C]_n) (d : disc T).
Hypotheses (archi : archimedean C) (described : describes st A).
Local Notation val := (@value C T).
Local Notation mx := (mx C).
Let zeta := complex_value C (centre d).
Let w := mx (first_vector n d).
Let error := total_errorP (describes_operator described).

Lemma mx_bordered (B : table T n n) (v : table T n 1) t :
  mx (tbordered B v t) = bordered (mx v) (mx B) (val t).
Proof.
apply/matrixP => i j; rewrite mx_tabulate /bordered !mxE.
by case: splitP => i' iE; rewrite mxE; case: splitP => j' jE;
  rewrite ?iE ?jE !mxE ?ord1 ?cmulE ?cconjE ?value_of_real ?valueN.
Qed.

Lemma inverse_boundP pw S : inverse_bound st d pw = Some S -> inverse_at_most A zeta w (val S).
Proof.
rewrite /inverse_bound; set Z := Table (n + 1) _ _; set defect := tsub _ _; set g := up _;
  rewrite !(values C).
case: andP => // -[t0 g1] [<-].
set corner := Table n n _; have cornerE : ulsubmx (mx Z) = mx corner by apply/matrixP => i j; rewrite !mxE.
apply: (N3 (g0 := val (fro_up defect)) (corner := val (fro_up corner)) t0 error (le_fro_up Z) _ _ _ g1).
- by rewrite cornerE le_fro_up.
- by apply: le_trans (le_fro_up _); rewrite mx_sub mx_identity mx_mul mx_bordered mx_sub mx_scalar.
- by rewrite le_up // !(values C).
by rewrite le_up // !(values C).
Qed.

Lemma check_nearP mu S (at_centre : bool) s :
    check_near st d mu S at_centre -> inverse_at_most A zeta w (val S) ->
    (at_centre -> zeta \in s) -> eigenvalues A s ->
  exists z v, [/\ filter (in_disc d) s = [:: z], eigenpair A z v, ‖v - w‖ <= val (vector_radius d) &
                  mu_at_most A z v (val mu) /\ approximate_eigenpair A (zeta, vector C n d 0) (z, v)].
Proof.
rewrite /check_near; set r := up (_ / _ + _); set tau := up (_ / whole 5); set eps := up (r + _); set S' :=
  up (_ / _).
rewrite !(values C) => /and4P[/and4P[pos S0 eps_small loss] /and3P[radius0 reaches apart] close simple].
move=> conditioned centred As; have length := fro_down_le (C := C) (first_vector n d).
have w0 : w != 0 by apply: contraTneq length; rewrite -/w => ->; rewrite fro0 lt_geF.
have nu_ge := describes_norm described.
have residual : ‖(A - zeta%:M) *m w‖ <= val r * ‖w‖.
  apply: le_trans (ler_wpmul2r (frobenius_ge0 _) (le_up (lexx _))); rewrite !(values C) mulrDl.
  rewrite -[A](subrK (mx (approximation (setting_operator st)))) -addrA addrC mulmxDl;
    apply: froD_le (error.2 w).
  have := le_fro_up (C := C) (tmul (shifted st d) (first_vector n d));
    rewrite mx_mul mx_sub mx_scalar => bound.
  by rewrite (le_trans bound) // mulrAC ler_pdivl_mulr // le_times // (le_trans _ bound).
have tau_ge : 6 * val r * val S <= 5 * val tau.
  by rewrite -ler_pdivr_mull ?numeral_gt0 // le_up // !(values C) mulrC.
have eps_ge : val r + val (frobenius_bound st) * val tau <= val eps by rewrite le_up // !(values C).
have [z [v [pair along1 near tilt]]] :=
  N2_eigenpair archi w0 conditioned residual nu_ge S0 tau_ge eps_ge eps_small.
have {}conditioned : inverse_at_most A z v (val S').
  apply: (N2_condition w0 conditioned residual nu_ge S0 tau_ge pair.2 along1 near tilt loss).
  by rewrite -ler_pdivr_mulr ?subr_gt0 // le_up // !(values C).
have {}tilt : ‖v - w‖ <= val tau * val (fro_up (first_vector n d)).
  rewrite (le_trans tilt) // le_times ?le_fro_up // -(pmulr_lge0 _ (fro_gt0 w0)).
  exact: le_trans tilt.
have [rest split_s far] := isolated pair conditioned As; have [S'0 _] := conditioned.
have outside y : y \in rest -> ~~ in_disc d y.
  move=> /far distant; apply/negP => inside; move: apart; rewrite le_gtF // (le_trans distant) // le_times //.
  by rewrite (le_trans (ler_dist_add zeta _ _)) // [`|zeta - z|]distrC ler_add.
have z_inside : in_disc d z.
  have centre_inside : in_disc d zeta by rewrite /in_disc subrr normr0.
  case/orP: reaches => [/centred|]; last exact: le_trans.
  by rewrite (perm_mem split_s) => /predU1P[<-//|/outside]; rewrite centre_inside.
exists z, v; split=> //; last by apply: (check_simpleP described simple);
  rewrite // 1?distrC // -first_vectorE valueM.
  apply: perm_small_eq => //; apply: perm_trans (perm_filter _ split_s) _.
  by rewrite /= z_inside (eq_in_filter (a2 := pred0)) ?filter_pred0 // => y /outside/negPf.
exact: le_trans close.
Qed.

Theorem check_pairP pw : check_pair st d pw -> claim_holds A (Pair d).
Proof.
rewrite /check_pair => + s As; case kind: disc_kind => [||mu] //; case found: inverse_bound => [S|] //.
move=> /and3P[/eqP narrow near real].
have centred : check_kernel st 1 (centre d) (null_vector pw) -> zeta \in s.
  case/(check_kernelP described) => v /independent_column v0 /belongs_eigenvalue[//|_ /eqP->].
  by move/(mem_eigenvalues _ As).
have [z [v [only [v0 Av] close [mu_ge smale]]]] := check_nearP near (inverse_boundP found) centred As.
rewrite /disc_holds kind narrow; split; first by rewrite only.
- exists v, z%:M; rewrite only mul_mx_scalar; split=> [|||j] //;
    [exact/independent_rank/independent_column | exact: eigenvalues_scalar |].
  by rewrite col_id ord1 -first_vectorE.
- apply: (check_realP described As real) => [_ x y|at_centre y]; first by rewrite only !inE => /eqP-> /eqP->.
  have : zeta \in filter (in_disc d) s.
    by rewrite mem_filter centred // /in_disc subrr normr0 -(nleE C Zero) andbT;
      case/and3P: near => _ /andP[].
  by rewrite only !inE => /eqP<- /eqP.
by exists z, v.
Qed.
End Soundness.
