# Run by `make proofs` at the top. Coq and OCaml write beside their sources, so these are copied to $(WORK) first.
BUILD := ../build
WORK := $(BUILD)/proofs
THEORIES := $(wildcard calculus/*.v calculus/*/*.v rounding/*.v) driver/Extract.v
MODULES := numbers sharing cut json reader main

.PHONY: all theories assumptions

all: assumptions $(BUILD)/cortado-formal

theories:
	@mkdir -p $(WORK)
	@cp -Rp calculus rounding driver Assumptions.v $(WORK)
	@cd $(WORK) && coq_makefile -R . Cortado $(THEORIES) -o Makefile
	@$(MAKE) --no-print-directory -C $(WORK)

# The search covers the lemmas that no theorem uses.
assumptions: theories
	@! grep -nwE 'Admitted|Axioms?|Parameters?|Conjecture' $(THEORIES)
	cd $(WORK) && coqc -R . Cortado Assumptions.v > assumptions.log
	@./check-assumptions $(WORK)/assumptions.log

$(BUILD)/cortado-formal: assumptions
	cd $(WORK) && ocamlfind ocamlopt -package yojson -linkpkg -I driver \
		proved.mli proved.ml $(MODULES:%=driver/%.ml) -o ../cortado-formal
