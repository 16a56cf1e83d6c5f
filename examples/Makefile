# Converts every run in raw/ to mzml/, one job for each:  make -j4
# Each job takes THREADS cores and under 500 MB. Make cannot handle spaces in run names.

RAW ?= raw
OUT ?= mzml
THREADS ?= 2
OPTIONS ?=
WATERS2MZML ?= waters2mzml

RUNS := $(wildcard $(RAW)/*.raw)

.PHONY: all
all: $(RUNS:$(RAW)/%.raw=$(OUT)/%.mzML)

# A directory's own time does not change when a file in it does.
.SECONDEXPANSION:
$(OUT)/%.mzML: $(RAW)/%.raw $$(wildcard $(RAW)/$$*.raw/_*) | $(OUT)
	$(WATERS2MZML) '$<' -o '$@' --threads $(THREADS) $(OPTIONS)

$(OUT):
	mkdir -p '$@'
