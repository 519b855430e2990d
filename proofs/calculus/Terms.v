(** Taking terms apart, and building them through the unproved [intern]. *)

From Cortado Require Export Sums Literals Subscripts.

Definition label_of (t : term) : positive := let 'Node label _ := t in label.
Definition op_of (t : term) : operation term := let 'Node _ op := t in op.

Definition operands (op : operation term) : list term :=
  match op with
  | Const _ | Load _ _ => []
  | Neg a | Sum _ a | Transpose _ _ a | Mirror _ _ a => [a]
  | Add a b | Mul a b | Div a b => [a; b]
  | Apply _ arguments => arguments
  end.

Definition map_operands (f : term -> term) (op : operation term) : operation term :=
  match op with
  | Const _ | Load _ _ => op
  | Neg a => Neg (f a)
  | Add a b => Add (f a) (f b)
  | Mul a b => Mul (f a) (f b)
  | Div a b => Div (f a) (f b)
  | Apply name arguments => Apply name (map f arguments)
  | Sum i a => Sum i (f a)
  | Transpose i j a => Transpose i j (f a)
  | Mirror i j a => Mirror i j (f a)
  end.

Lemma map_operands_id op : map_operands (fun t => t) op = op.
Proof. destruct op; cbn; now rewrite ?map_id. Qed.

Definition is_zero_term (t : term) : bool := match op_of t with Const c => is_zero c | _ => false end.

Definition array_eqb (a b : array) : bool :=
  match a, b with
  | Argument p s, Argument q t => (p =? q)%N && (s =? t)%Z
  | Table m, Table n => (m =? n)%N
  | _, _ => false
  end.

Lemma array_eqb_eq a b : array_eqb a b = true -> a = b.
Proof. destruct a, b; cbn; intro; split_tests; congruence. Qed.

Section Terms.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.
  Add Field laws : field_laws.

  (** Equal, up to the order of the operands of [+] and [*]. *)
  Definition alike (x y : operation term) : bool :=
    match x, y with
    | Const c, Const d => literal_eqb c d
    | Load a s, Load b t => array_eqb a b && subscript_eqb s t
    | Neg a, Neg b => same a b
    | Add a b, Add c d | Mul a b, Mul c d => if same a c && same b d then true else same a d && same b c
    | Div a b, Div c d => same a c && same b d
    | Apply f a, Apply g b => (f =? g)%string && pairwise same a b
    | Sum i a, Sum j b => (i =? j)%N && same a b
    | Transpose i j a, Transpose k l b | Mirror i j a, Mirror k l b => (i =? k)%N && (j =? l)%N && same a b
    | _, _ => false
    end.

  Definition make (op : operation term) : term :=
    let t := intern op in if alike (op_of t) op then t else Node 1 op.

  Lemma value_make op p : value (make op) p = value (Node 1 op) p.
  Proof.
    unfold make. destruct (intern op) as [label found]. cbn [op_of]. destruct (alike found op) eqn:E; [|easy].
    destruct found, op; try discriminate; cbn in E; passed E; split_tests; subst; cbn; try easy; try ring.
    - now rewrite (literal_eqb_eq _ _ E).
    - f_equal; [|f_equal]; auto using array_eqb_eq, subscript_eqb_eq.
    - do 2 f_equal. now apply (pairwise_eq same same_is_equal).
  Qed.

  Definition make_nest (indices : list index) (body : term) : term :=
    fold_right (fun i t => make (Sum i t)) body indices.

  Lemma value_nested indices t p : value (make_nest indices t) p = nested indices (value t) p.
  Proof.
    revert p. induction indices; intro; [easy|]. cbn [make_nest fold_right]. rewrite value_make. apply total_ext.
    intros. apply IHindices.
  Qed.

  Lemma value_zero t p : is_zero_term t = true -> value t p = zero.
  Proof. destruct t as [? []]; try discriminate. apply number_zero. Qed.

  (** Evaluating [op] at [p] and at [q] evaluates its operands at points that are [related]. *)
  Definition passes_down (related : point -> point -> Prop) (op : operation term) (p q : point) : Prop :=
    match op with
    | Load _ place => address place p = address place q
    | Sum i _ => forall v, (0 <= v < Z.pos (extent i))%Z -> related (set p i v) (set q i v)
    | Transpose i j _ => related (swap p i j) (swap q i j)
    | Mirror i j _ => related p q /\ related (swap p i j) (swap q i j) /\ p i = q i /\ p j = q j
    | _ => related p q
    end.

  Lemma congruence related f op label label' p q :
    passes_down related op p q ->
    (forall a, In a (operands op) -> forall p q, related p q -> value (f a) p = value a q) ->
    value (Node label (map_operands f op)) p = value (Node label' op) q.
  Proof.
    destruct op; cbn; intros Hdown E; try (now f_equal; auto); auto.
    - f_equal. rewrite map_map. apply map_ext_in. auto.
    - apply total_ext. intros. apply E, Hdown; [auto | lia].
    - destruct Hdown as (? & ? & -> & ->). destruct (_ <=? _)%Z; auto.
  Qed.
End Terms.
