package release

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A release's names are recorded as facts, one a line. A later version may add
// facts, and breaks its users if it loses one.

func lostFacts(recorded, today []string) []string {
	return slices.DeleteFunc(slices.Clone(recorded), func(fact string) bool { return slices.Contains(today, fact) })
}

// keeps compares today's facts with a record, which is never overwritten.
func keeps(t *testing.T, file string, today []string) {
	t.Helper()
	path := testdata(t, "names1", file)
	if _, err := os.Stat(path); err != nil && *record != "" {
		write(t, strings.Join(slices.Compact(slices.Sorted(slices.Values(today))), "\n")+"\n", path)
	}
	recorded := dataLines(read(t, path))
	if len(recorded) == 0 {
		t.Fatalf("%s is empty", file)
	}
	for _, fact := range lostFacts(recorded, today) {
		t.Errorf("released, and no longer true: %s", fact)
	}
}

var (
	commandLine = regexp.MustCompile(`(?m)^([a-z][\w-]*)\t`)
	flagLine    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)( \S+)?  `)
)

// flagFacts reads the flags from a command's help.
func flagFacts(command, help string) []string {
	facts := []string{command}
	for _, flag := range flagLine.FindAllStringSubmatch(help, -1) {
		fact := command + " " + flag[2]
		if flag[3] != "" {
			fact += " VALUE"
		}
		facts = append(facts, fact)
		if flag[1] != "" {
			facts = append(facts, command+" "+flag[1]+" is "+flag[2])
		}
	}
	return facts
}

func TestCommandsAndFlags(t *testing.T) {
	facts := flagFacts("cse-gen", run(t, work, tool, "--help"))
	for _, command := range commandLine.FindAllStringSubmatch(run(t, work, tool, "__complete", ""), -1) {
		facts = append(facts, flagFacts("cse-gen "+command[1], run(t, work, tool, command[1], "--help"))...)
	}
	keeps(t, "commands.txt", facts)
}

// schemaFacts lists each key of the spec with the types and the words that it takes.
func schemaFacts(t *testing.T, schema string) []string {
	form := regexp.MustCompile(`^(properties/.*?)/(?:anyOf/\d+/)*(type|enum)(?:/\d+)?$`)
	plain := regexp.MustCompile(`properties/|anyOf/\d+/`)
	var facts []string
	for at, value := range leaves(t, schema) {
		if m := form.FindStringSubmatch(at); m != nil {
			key := strings.ReplaceAll(plain.ReplaceAllString(m[1], ""), "/", ".")
			if m[2] == "type" {
				value = "any " + value
			}
			facts = append(facts, key+" takes "+value)
		}
	}
	return facts
}

func TestSpecKeys(t *testing.T) {
	keeps(t, "spec.txt", schemaFacts(t, run(t, work, tool, "schema")))
}

func TestKeysOfJSONResults(t *testing.T) {
	dir, loadable := t.TempDir(), open(t, "loadable")
	spec, index := testdata(t, "release1", "serial", "spec.yaml"), regexp.MustCompile(`\b\d+\b`)
	write(t, strings.Repeat("1\n1\n-1\n1\n-1\n-1\n-1\n", 100), dir, "samples.txt")
	write(t, strings.Repeat("1\n1\n0\n1\n0\n0\n0\n", 100), dir, "symbols.txt")
	var facts []string
	for _, command := range [][]string{
		{spec, "-o", "out", "--no-verify"},
		{"check", spec, "-o", "out", "--no-verify"},
		{"design", spec},
		{"detect", "out/design.json", "samples.txt", "--against", "symbols.txt"},
		{"ber", "out/design.json", "--symbols", "10000"},
		{"sweep", spec, "--vary", "target.length=2"},
		{"image", testdata(t, "release1", "loadable", "spec.yaml"), "--core", loadable.generated + "/design.json", "-o", "image", "--no-verify"},
		{"version"},
	} {
		name := strings.Replace(command[0], spec, "generate", 1)
		for key := range leaves(t, run(t, dir, slices.Concat([]string{tool, "--json"}, command)...)) {
			facts = append(facts, name+" "+index.ReplaceAllString(key, "N"))
		}
	}
	keeps(t, "json.txt", facts)
}

func TestLostFlagsAndKeysAreNoticed(t *testing.T) {
	help, schema := run(t, work, tool, "--help"), run(t, work, tool, "schema")
	for _, fault := range [][2]string{{"    --depfile", "    --deps"}, {"-q, --quiet", "    --quiet"}, {"--json ", "--json FILE "}} {
		if len(lostFacts(flagFacts("", help), flagFacts("", strings.ReplaceAll(help, fault[0], fault[1])))) == 0 {
			t.Errorf("%q became %q unnoticed", fault[0], fault[1])
		}
	}
	for _, fault := range [][2]string{{`"soft_bits"`, `"llr_bits"`}, {`"proakis-b"`, `"proakis_b"`}} {
		if len(lostFacts(schemaFacts(t, schema), schemaFacts(t, strings.ReplaceAll(schema, fault[0], fault[1])))) == 0 {
			t.Errorf("%s became %s unnoticed", fault[0], fault[1])
		}
	}
}
