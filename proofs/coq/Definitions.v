(** * What a theorem of certeig says

    This file holds every definition that the final theorem mentions, beyond those of Coq and of the
    library MathComp. To believe the theorem, read this file and the certificate's Claim.v. Coq checks
    all the rest. MathComp's notation:

      'M_(m, n), 'M_n, 'cV_n   m × n matrices, square matrices, columns; indices count from 0
      A *m B,  z *: A          the product of matrices, and of a number and a matrix
      z%:M                     z times the identity matrix
      A \in unitmx, invmx A    A is invertible; its inverse
      `|z|, z^*, 'Re z, 'Im z  modulus, conjugate, real and imaginary part
      x ^+ k, x ^ k, sqrtC x   a natural power, an integer power, the square root; x / 0 is 0
      x <= y, x < y            y - x is real and not negative; real and positive
      seq T, [:: a; b]         the lists of T; a list
      nth d s i                item i of the list s, or d if s is too short
      count P s, filter P s    how many items of s satisfy P; the list of them
      all P s, has P s         every item of s satisfies P; some item does
      [/\ P, Q & R]            P and Q and R
      exists2 x, P & Q         some x satisfies P and Q
      p.1, p.2, k.+1           the two halves of a pair; k + 1 *)
From Coq Require Import ZArith.
From mathcomp Require Import all_ssreflect all_algebra ssrZ.
Import Num.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(** ** 1. The mathematics *)

(** The theorem holds in every field [C] that is algebraically closed, has a conjugation and a modulus
    with the usual laws ([numClosedFieldType]), and is Archimedean. The complex numbers are such a field.
    So are the algebraic numbers, as Corollaries.v proves. *)
Definition archimedean (C : numClosedFieldType) := forall x : C, 0 <= x -> exists m : nat, x < m%:R.

(** The Frobenius norm of a matrix. For a column it is the Euclidean norm. *)
Definition frobenius (C : numClosedFieldType) m n (A : 'M[C]_(m, n)) :=
  sqrtC (\sum_i \sum_j `|A i j| ^+ 2).
Notation "‖ A ‖" := (frobenius A) (at level 20, A at level 99, format "‖ A ‖") : ring_scope.

Section Mathematics.
Variables (C : numClosedFieldType) (n : nat).
Implicit Types (A : 'M[C]_n) (u v w : 'cV[C]_n) (z : C).

(** The 2-norm of [E] is at most [t]. *)
Definition norm2_at_most m (E : 'M[C]_(m, n)) t := 0 <= t /\ forall u, ‖E *m u‖ <= t * ‖u‖.

(** The list [s] holds the eigenvalues of [A], each as often as its algebraic multiplicity:
    det (X - A) is the product of the X - z. *)
Definition eigenvalues A (s : seq C) := char_poly A = \prod_(z <- s) ('X - z%:P).
Definition eigenpair A z v := v != 0 /\ A *m v = z *: v.

(** The inner product, and the orthogonal projection of [u] on the complement of [w]. *)
Definition dot u v := \sum_i (u i 0)^* * v i 0.
Definition project w u := u - (dot w u / dot w w) *: w.

(** [A - z], compressed to the complement of [w], has an inverse whose 2-norm is at most [S]. *)
Definition inverse_at_most A z w S :=
  0 <= S /\ forall u, dot w u = 0 -> ‖u‖ <= S * ‖project w ((A - z%:M) *m u)‖.

(** The condition number μ(A, z, v), which is ‖A‖ times the norm of that inverse, is at most [mu]. *)
Definition mu_at_most A z v mu := exists2 S, inverse_at_most A z v S & ‖A‖ * S <= mu.

(** Newton's equation at (z, w), for the correction (dz, dw). *)
Definition newton_equation A z w dz dw :=
  dot w dw = 0 /\ (A - z%:M) *m dw - dz *: w = (A - z%:M) *m w.

(** Newton's map is defined at the pair [p], and sends it to [q]: the one correction is p - q. *)
Definition newton_step A (p q : C * 'cV_n) :=
  p.2 != 0 /\ forall dz dw, newton_equation A p.1 p.2 dz dw <-> dz = p.1 - q.1 /\ dw = p.2 - q.2.

(** The cosine and the sine of the angle θ between two lines. The field has no arccos, so we speak of
    every function [angle] with sin θ ≤ angle ≤ tan θ. In the complex numbers, θ is such a function. *)
Definition cosine u v := `|dot u v| / (‖u‖ * ‖v‖).
Definition sine u v := sqrtC (1 - cosine u v ^+ 2).
Definition between_sine_and_tangent (angle : 'cV_n -> 'cV_n -> C) :=
  forall u v, u != 0 -> v != 0 -> sine u v <= angle u v /\ angle u v * cosine u v <= sine u v.

Definition distance angle A (p q : C * 'cV[C]_n) :=
  sqrtC (`|p.1 - q.1| ^+ 2 / ‖A‖ ^+ 2 + angle p.2 q.2 ^+ 2).

(** [start] is an approximate eigenpair à la Smale, associated with the eigenpair [target]: all its Newton
    iterates p 1, p 2, ... exist, and p k is within (1/2)^(2^k - 1) times the first distance. *)
Definition approximate_eigenpair A start target :=
  exists p : nat -> C * 'cV_n,
    [/\ p 0%N = start,
        forall k, newton_step A (p k) (p k.+1) &
        forall angle k, between_sine_and_tangent angle ->
          distance angle A (p k) target <= (1 / 2) ^+ (2 ^ k - 1) * distance angle A start target].
End Mathematics.

(** ** 2. How a matrix and a claim are written *)

(** Long integers are of Coq's type [Z], or in the fast mode of the type [BigZ]. *)
Record integers := Integers { integer :> Type; to_Z : integer -> Z }.

Section Syntax.
Variable T : integers.

(** The numbers 0, m·2^e and p/q. *)
Inductive number := Zero | Dyadic (m : T) (e : Z) | Fraction (p q : T).
Record complex := Complex { re : number; im : number }.

(** A matrix is the list of its rows. Entries that are left out are 0. *)
Definition entry (rows : seq (seq complex)) i j := nth (Complex Zero Zero) (nth [::] rows i) j.

(** A ball of matrices: see [member]. An exact matrix has no radii. *)
Record input := Input { midpoint : seq (seq complex); radii : seq (seq complex); norm_radius : number }.

(** The problem Ax = λx, or Ax = λBx. *)
Record problem := Problem { dimension : nat; input_A : input; input_B : option input }.

Inductive kind := Cluster | Multiple | Simple (mu : number).
Record disc := Disc {
  centre : complex; radius : number; disc_count : nat; disc_kind : kind; all_real : bool;
  vectors : seq (seq complex); vector_radius : number }.

Inductive boundary := Open | Closed.
Inductive side := Left | Right | Lower | Upper.
Inductive region :=
  | InDisc (b : boundary) (c : complex) (r : number)
  | HalfPlane (b : boundary) (s : side) (t : number)
  | RealInterval (b : boundary) (low high : option number).

Inductive statement :=
  | Count (R : region) (k : nat)
  | AllIn (R : region)
  | NotAllIn (R : region)
  | SpectralAbscissa (low high : number)
  | SpectralRadius (low high : number)
  | Gap (R : region) (low high : number).

Inductive claim := Spectrum (discs : seq disc) | Pair (d : disc) | Statement (st : statement).
End Syntax.
Arguments Zero {T}.
Arguments Cluster {T}.
Arguments Multiple {T}.

(** ** 3. What they mean *)

Section Meaning.
Variables (C : numClosedFieldType) (T : integers).

Definition integer_value (m : T) : C := (int_of_Z (to_Z m))%:~R.
Definition value (x : number T) : C :=
  match x with
  | Zero => 0
  | Dyadic m e => integer_value m * 2 ^ int_of_Z e
  | Fraction p q => integer_value p / integer_value q
  end.
Definition complex_value (z : complex T) := value (re z) + 'i * value (im z).
Definition matrix_value m n rows : 'M[C]_(m, n) := \matrix_(i, j) complex_value (entry rows i j).

(** A member of a ball is a matrix [M] whose real and imaginary parts are within the radii of the
    midpoint's, plus a matrix [E] of small 2-norm. *)
Definition member n (ball : input T) (A : 'M[C]_n) :=
  exists M E,
    [/\ A = M + E, norm2_at_most E (value (norm_radius ball)) &
        forall i j, let error := M i j - complex_value (entry (midpoint ball) i j) in
          `|'Re error| <= value (re (entry (radii ball) i j)) /\
          `|'Im error| <= value (im (entry (radii ball) i j))].

Definition in_disc (d : disc T) (z : C) := `|z - complex_value (centre d)| <= value (radius d).
Definition vector n (d : disc T) j : 'cV[C]_n := \col_i complex_value (entry (vectors d) j i).

(** All that a disc says of a matrix [A] whose eigenvalues are [s]. The columns of [V] are a basis of
    the invariant subspace that belongs to the eigenvalues inside the disc. *)
Definition disc_holds n (A : 'M[C]_n) s d :=
  let inside := filter (in_disc d) s in
  [/\ size inside = disc_count d,
      exists (V : 'M_(n, disc_count d)) M,
        [/\ \rank V = disc_count d, A *m V = V *m M, eigenvalues M inside &
            forall j, ‖col j V - vector n d j‖ <= value (vector_radius d)],
      all_real d -> forall z, z \in inside -> z \is Num.real &
      match disc_kind d with
      | Cluster => True
      | Multiple => (2 <= disc_count d)%N /\ forall y z, y \in inside -> z \in inside -> y = z
      | Simple mu =>
          exists z v,
            [/\ inside = [:: z], eigenpair A z v, mu_at_most A z v (value mu) &
                approximate_eigenpair A (complex_value (centre d), vector n d 0) (z, v)]
      end].

(** No number lies in two discs, each eigenvalue lies in one, and each disc says the truth. *)
Definition spectrum_holds n (A : 'M[C]_n) s discs :=
  [/\ forall z, (count (fun d => in_disc d z) discs <= 1)%N,
      forall z, z \in s -> has (fun d => in_disc d z) discs &
      forall d, List.In d discs -> disc_holds A s d].

Definition below b (x y : C) := match b with Open => x < y | Closed => x <= y end.
Definition in_region (R : region T) (z : C) :=
  match R with
  | InDisc b c r => below b `|z - complex_value c| (value r)
  | HalfPlane b Left t => below b ('Re z) (value t)
  | HalfPlane b Right t => below b (value t) ('Re z)
  | HalfPlane b Lower t => below b ('Im z) (value t)
  | HalfPlane b Upper t => below b (value t) ('Im z)
  | RealInterval b low high =>
      [&& z \is Num.real,
          if low is Some x then below b (value x) z else true &
          if high is Some x then below b z (value x) else true]
  end.

(** The greatest, or the least, of the numbers [xs] lies between [low] and [high]. *)
Definition greatest_between low high xs :=
  has (fun x => value low <= x) xs && all (fun x => x <= value high) xs.
Definition least_between low high xs :=
  all (fun x => value low <= x) xs && has (fun x => x <= value high) xs.

Definition statement_holds (s : seq C) (st : statement T) : bool :=
  match st with
  | Count R k => count (in_region R) s == k
  | AllIn R => all (in_region R) s
  | NotAllIn R => ~~ all (in_region R) s
  | SpectralAbscissa low high => greatest_between low high [seq 'Re z | z <- s]
  | SpectralRadius low high => greatest_between low high [seq `|z| | z <- s]
  | Gap R low high =>
      let inside := [seq z <- s | in_region R z] in
      let outside := [seq z <- s | ~~ in_region R z] in
      least_between low high [seq `|y - z| | y <- inside, z <- outside]
  end.

Definition claim_holds n (A : 'M[C]_n) (c : claim T) :=
  forall s, eigenvalues A s ->
  match c with
  | Spectrum discs => spectrum_holds A s discs
  | Pair d => disc_holds A s d
  | Statement st => statement_holds s st
  end.

(** [P] is true of every member A. For a pencil, every member B is invertible, and [P] is true of B⁻¹A. *)
Definition for_every_member (p : problem T) (P : 'M[C]_(dimension p) -> Prop) :=
  forall A, member (input_A p) A ->
  match input_B p with
  | None => P A
  | Some ball => forall B, member ball B -> B \in unitmx /\ P (invmx B *m A)
  end.
End Meaning.
Arguments for_every_member {C T} p P.

(** ** 4. The theorem *)

Definition certified T (p : problem T) (claims : seq (claim T)) :=
  forall C : numClosedFieldType, archimedean C ->
  forall c, List.In c claims -> for_every_member p (fun A : 'M[C]_(dimension p) => claim_holds A c).
