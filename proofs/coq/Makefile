# Builds the library. `make OnZ.vo` leaves out the files that need more than the checker on Z does.
SOURCES := $(wildcard *.v)

.PHONY: all clean
all: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc -q -noglob -w -notation-overridden,-ambiguous-paths -Q . Certeig $<

.depend: $(SOURCES)
	coqdep -Q . Certeig $(SOURCES) > $@.new && mv $@.new $@

clean:
	rm -f *.vo *.vok *.vos .*.aux .*.cache .depend

include .depend
