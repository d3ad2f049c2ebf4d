# Which markovisation parses best? treebank -> grammars -> parses -> a table of F1.
#
#     make -f experiment.mk -j 4 TRAIN=train.mrg DEV=dev.mrg H="0 1 2" V="1 2 3"

H := 1 2
V := 1 2
T := 1
OUT := experiment

$(if $(and $(TRAIN),$(DEV)),,$(error name the treebanks: TRAIN=train.mrg DEV=dev.mrg))

SHELL := bash
.SHELLFLAGS := -eo pipefail -c
.SECONDARY:
.PHONY: show

RUNS := $(foreach h,$(H),$(foreach v,$(V),h$h-v$v))
setting = $(patsubst $1%,%,$(filter $1%,$(subst -, ,$*)))
# A file gets its name only once it is whole, so a run that was killed can go on.
SAVE = > $@.part && mv $@.part $@

# A variable's value is kept in a file, which changes when the value does.
$(shell mkdir -p $(OUT))
$(foreach name,TRAIN DEV T RUNS,$(shell \
	cmp -s $(OUT)/.$(name) <<< '$($(name))' || echo '$($(name))' > $(OUT)/.$(name)))

show: $(OUT)/f1.tsv
	@cat $<

$(OUT)/train.mrg: $(TRAIN) $(OUT)/.TRAIN $(OUT)/.T
	pcfg_tool read --drop-empty --strip-functions $(TRAIN) | pcfg_tool smooth -t $(T) $(SAVE)

$(OUT)/dev.mrg: $(DEV) $(OUT)/.DEV
	pcfg_tool read --drop-empty --strip-functions $(DEV) $(SAVE)

$(OUT)/dev.txt: $(OUT)/dev.mrg
	pcfg_tool words $< $(SAVE)

$(OUT)/%.bin: $(OUT)/train.mrg
	pcfg_tool binarise -h $(call setting,h) -v $(call setting,v) $< | pcfg_tool induce $(OUT)/$*
	pcfg_tool compile $(OUT)/$*.rules $(OUT)/$*.lexicon -o $@

# One thread each: make's -j shares out the cores.
$(OUT)/%.parsed: $(OUT)/%.bin $(OUT)/dev.txt
	pcfg_tool parse -j 1 -s -q $< < $(OUT)/dev.txt | pcfg_tool debinarise $(SAVE)

$(OUT)/%.json: $(OUT)/%.parsed $(OUT)/dev.mrg
	pcfg_tool eval --json $(OUT)/dev.mrg $< $(SAVE)

$(OUT)/%.row: $(OUT)/%.json
	LC_ALL=C awk -F '"f1": ' \
		'{ printf "$(call setting,h)\t$(call setting,v)\t%.2f\n", $$2 }' $< $(SAVE)

$(OUT)/f1.tsv: $(RUNS:%=$(OUT)/%.row) $(OUT)/.RUNS
	printf 'h\tv\tF1\n' | cat - $(filter %.row,$^) $(SAVE)
