package spec

// Handshake says whether the core's streams have back-pressure.
type Handshake string

// The handshakes.
const (
	ReadyHandshake Handshake = "ready"
	ValidHandshake Handshake = "valid"
)

// Reset is the kind of the core's reset.
type Reset string

// The resets.
const (
	SyncReset     Reset = "sync"
	AsyncLowReset Reset = "async-low"
)

// Storage says where the core keeps long survivors or delays.
type Storage string

// The kinds of storage.
const (
	AutoStorage     Storage = "auto"
	RegisterStorage Storage = "registers"
)

// Bus is how a loadable core is written.
type Bus string

// The buses.
const (
	PortBus    Bus = "port"
	APBBus     Bus = "apb"
	AXILiteBus Bus = "axi-lite"
)
