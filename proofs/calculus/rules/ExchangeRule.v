(** [exchange]: two nested sums change places. *)

From Cortado Require Export Terms.

Section Exchange.
  Context {F : Field} {L : Layout} {I : Inputs} {H : Hints}.

  Definition double_sum (t : term) : option (index * index * term) :=
    match t with Node _ (Sum i (Node _ (Sum j body))) => Some (i, j, body) | _ => None end.

  Definition check_exchange (a b : term) : fault :=
    match double_sum a, double_sum b with
    | Some (i, j, x), Some (k, l, y) =>
        require negb (i =? j)%N && (i =? l)%N && (j =? k)%N && same x y
        else "the sides are not one double sum in two orders";
        None
    | _, _ => refuse "a side is not a double sum"
    end.

  Lemma value_double_sum t i j body :
    double_sum t = Some (i, j, body) -> value t = sum_over i (sum_over j (value body)).
  Proof. unfold double_sum. intro E. passed E. now injection E as <- <- <-. Qed.

  Lemma exchange_sound a b : check_exchange a b = None -> equal a b.
  Proof.
    unfold check_exchange. intros E p _. passed E. split_tests. subst.
    erewrite (value_double_sum a), (value_double_sum b) by eassumption. now rewrite sum_exchange.
  Qed.
End Exchange.
