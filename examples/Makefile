# Converts every run in raw/ to mzml/, one job for each:  make -j4
# Each job takes THREADS cores and under 500 MB. Make cannot handle spaces in run names.

RAW ?= raw
OUT ?= mzml
THREADS ?= 2
OPTIONS ?=
WATERS2MZML ?= waters2mzml

# Of two runs with one name, the earlier ending is taken.
ENDINGS := .[rR][aA][wW] .[rR][aA][wW].[zZ][iI][pP] .[zZ][iI][pP]
runs_named = $(wildcard $(addprefix $(RAW)/$1,$(ENDINGS)))
run_named = $(firstword $(call runs_named,$1))
without_raw = $(if $(filter .raw .raW .rAw .rAW .Raw .RaW .RAw .RAW,$(suffix $1)),$(basename $1),$1)

RUNS := $(sort $(call runs_named,*))
$(if $(filter-out $(RAW)/%,$(RUNS)),$(error a run in $(RAW) has a space in its name; rename it, or use the Snakefile))
$(if $(RUNS),,$(error $(RAW) holds no runs))
NAMES := $(sort $(foreach stem,$(basename $(notdir $(RUNS))),$(call without_raw,$(stem))))
TAKEN := $(foreach name,$(NAMES),$(call run_named,$(name)))
$(foreach run,$(filter-out $(TAKEN),$(RUNS)),$(warning $(run) is skipped, since another run has its name))

.PHONY: all
all: $(NAMES:%=$(OUT)/%.mzML)

# A directory's own time does not change when a file in it does.
.SECONDEXPANSION:
$(OUT)/%.mzML: $$(call run_named,$$*) $$(wildcard $$(call run_named,$$*)/_*) | $(OUT)
	$(WATERS2MZML) '$<' -o '$@' --threads $(THREADS) $(OPTIONS)

$(OUT):
	mkdir -p '$@'
