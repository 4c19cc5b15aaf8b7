package manifest

import "runtime/debug"

// Version returns the tool's version as the Go toolchain recorded it: a tag, a
// pseudo-version, or "(devel)".
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
