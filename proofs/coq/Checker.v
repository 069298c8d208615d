(** * The checker, and the theorem that it is sound *)
From Certeig Require Export CheckSpectrum CheckPair CheckStatements.

Inductive witness T :=
  | ForSpectrum (w : problem_witness T) (blocks : seq (block_witness T))
                (radical : option (radical_witness T))
  | ForPair (w : problem_witness T) (own : pair_witness T)
  | FromSpectrum.

Section Checker.
Context {T : arithmetic} (p : problem T).

(** [known] holds the discs of the last spectrum that was checked. *)
Definition check_claim (known : option (seq (disc T))) (c : claim T) (w : witness T) :=
  match c, w with
  | Spectrum discs, ForSpectrum w blocks radical =>
      if prepare p w is Some st then check_spectrum st discs blocks radical else false
  | Pair d, ForPair w own => if prepare p w is Some st then check_pair st d own else false
  | Statement st, FromSpectrum => if known is Some discs then check_statement discs st else false
  | _, _ => false
  end.

Fixpoint check_claims known claims witnesses :=
  match claims, witnesses with
  | [::], _ => true
  | c :: later, w :: others =>
      check_claim known c w && check_claims (if c is Spectrum discs then Some discs else known) later others
  | _ :: _, [::] => false
  end.

Definition check := check_claims None.

Section Soundness.
Variable C : numClosedFieldType.
Hypothesis archi : archimedean C.
Let proved (c : claim T) := for_every_member p (fun A : 'M[C]_(dimension p) => claim_holds A c).
Let trusted known := if known is Some discs then proved (Spectrum discs) else True.

Lemma check_claimP known c w : trusted known -> check_claim known c w -> proved c.
Proof.
case: c w => [discs|d|st] [w blocks radical|w own|] //=.
- case found: prepare => [st|] // _ checked; apply: for_every_member_imp (prepareP found) => A described.
  exact: check_spectrumP checked.
- case found: prepare => [st|] // _ checked; apply: for_every_member_imp (prepareP found) => A described.
  exact: check_pairP checked.
case: known => [discs|] // spectrum /andP[wide follows];
  apply: for_every_member_imp spectrum => A holds s /holds.
by move/followsP; apply.
Qed.

Lemma check_claimsP claims known witnesses c :
  trusted known -> check_claims known claims witnesses -> List.In c claims -> proved c.
Proof.
elim: claims known witnesses => [|first later IH] known [|w others] //= trust.
case/andP=> /(check_claimP trust) first_proved checked [<-//|]; apply: IH checked.
by case: first first_proved.
Qed.
End Soundness.

Theorem check_sound claims witnesses : check claims witnesses = true -> certified p claims.
Proof. by move=> checked C archi c; apply: check_claimsP checked. Qed.
End Checker.
