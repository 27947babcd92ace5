# The published cases and the reference solutions: see docs/paper.md.
PAPER_PYTHON = MPLBACKEND=agg THREADS=$(THREADS) $(RESULTS_PYTHON)
SHORTENINGS ?= 40 20 8

.PHONY: paper paper-claim references
paper:
	@$(NEED) build paper
	@+$(SUBMAKE) --silent all
	@$(PAPER_PYTHON) tests/paper/cases.py $(CASES)

paper-claim:
	@$(NEED) build paper
	@+$(SUBMAKE) --silent all
	@$(PAPER_PYTHON) tests/paper/claim.py $(SHORTENINGS)

# The padding keeps NumPy from giving its arrays back to the system at every step.
references:
	@$(NEED) paper
	@MALLOC_TOP_PAD_=67108864 /usr/bin/python3 -B tests/reference/generate.py $(REFINEMENT)
