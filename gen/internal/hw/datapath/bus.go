package datapath

import (
	"github.com/cse-gen/cse-gen/gen/internal/hw/circuit"
	"github.com/cse-gen/cse-gen/internal/base/specerr"
)

// Bus is how the Registers of a loadable core are reached.
type Bus int

// The buses. Each but the plain write port has a Bank.
const (
	PlainPort Bus = iota
	APB
	AXILite
)

// Prefix returns what the names of the bus's ports begin with.
func (b Bus) Prefix() string { return [...]string{"cfg", "s_apb", "s_axi"}[b] }

func (b Bus) String() string { return [...]string{"write port", "APB4", "AXI4-Lite"}[b] }

func checkBus(o Options) error {
	switch {
	case o.Bus < PlainPort || o.Bus > AXILite:
		return specerr.Errorf("verilog.bus", "bus %d is unknown; give port, apb or axi-lite", int(o.Bus))
	case o.Bus != PlainPort && !o.Loadable:
		return specerr.Errorf("verilog.bus", "a core with fixed coefficients has no registers for %s; give verilog.coefficients: loadable, or remove this key", o.Bus)
	}
	return nil
}

// connectBus builds the ports of the bus and the Bank behind them.
func (c *Core) connectBus() {
	switch c.Bus {
	case APB:
		c.apb()
	case AXILite:
		c.axiLite()
	case PlainPort:
	}
}

func (c *Core) busInput(name string, width int, meaning string) circuit.Word {
	return c.inputPort(c.Bus.Prefix()+"_"+name, width, circuit.Static, meaning)
}

func (c *Core) busOutput(name string, width int, meaning string) circuit.Word {
	return c.outputPort(c.Bus.Prefix()+"_"+name, width, meaning)
}

var everyClock = circuit.Constant(1)

func (c *Core) apb() {
	section := c.Begin("APB4 port", "Each transfer has one wait state, so that the answer comes from registers.")
	selected, enable := c.busInput("psel", 1, "the core is addressed"), c.busInput("penable", 1, "access phase")
	writes := c.busInput("pwrite", 1, "1 writes, 0 reads")
	address := c.busInput("paddr", c.Bank.AddressBits(), "byte address")
	data, strobes := c.busInput("pwdata", BusBits, "word to write"), c.busInput("pstrb", BusBytes, "all ones in a write")
	ready, answer := c.busOutput("pready", 1, "the transfer ends"), c.busOutput("prdata", BusBits, "word read")
	failed := c.busOutput("pslverr", 1, "the transfer was refused")

	access := c.And("bus_access", c.And("access_phase", selected, enable), c.Not("unanswered", ready))
	write, read := c.And("bus_write", access, writes), c.And("bus_read", access, c.Not("reads", writes))
	writeRefused := c.writeBank(write, address, data, strobes)
	word, readRefused := c.readBank(address)
	c.answerIn(section, "APB4 answer")
	c.Load(ready, everyClock, access)
	c.Load(answer, read, word)
	c.Load(failed, everyClock, c.Or("refused", c.And("write_fails", write, writeRefused), c.And("read_fails", read, readRefused)))
}

func (c *Core) axiLite() {
	addressBits := c.Bank.AddressBits()
	section := c.Begin("AXI4-Lite port", "One write and one read may be open at a time. A write's address and data are taken together.")
	writeAddress := c.busInput("awaddr", addressBits, "byte address of a write")
	addressValid, addressReady := c.busInput("awvalid", 1, "it is offered"), c.busOutput("awready", 1, "the core takes it")
	data, strobes := c.busInput("wdata", BusBits, "word to write"), c.busInput("wstrb", BusBytes, "all ones")
	dataValid, dataReady := c.busInput("wvalid", 1, "it is offered"), c.busOutput("wready", 1, "the core takes it")
	written := c.axiResponse("b")
	readAddress := c.busInput("araddr", addressBits, "byte address of a read")
	readValid, readReady := c.busInput("arvalid", 1, "it is offered"), c.busOutput("arready", 1, "the core takes it")
	answer := c.busOutput("rdata", BusBits, "word read")
	fetched := c.axiResponse("r")

	offered := c.And("write_offered", addressValid, dataValid)
	write, read := c.And("bus_write", offered, addressReady), c.And("bus_read", readValid, readReady)
	writeRefused := c.writeBank(write, writeAddress, data, strobes)
	word, readRefused := c.readBank(readAddress)
	c.answerIn(section, "AXI4-Lite answers")
	takes := func(name string, offered, ready circuit.Word, r response) circuit.Word {
		return c.And(name+"_next", offered, c.Not(name+"_free", c.Or(name+"_open", ready, r.valid)))
	}
	takesWrite := takes("write", offered, addressReady, written)
	c.Load(addressReady, everyClock, takesWrite)
	c.Load(dataReady, everyClock, takesWrite)
	c.Load(readReady, everyClock, takes("read", readValid, readReady, fetched))
	c.respond("write", written, write, writeRefused)
	c.respond("read", fetched, read, readRefused)
	c.Load(answer, read, word)
}

// answerIn opens a section, and moves there the output ports of an earlier one,
// so that their loads stand together.
func (c *Core) answerIn(ports int, title string) {
	section := c.Begin(title)
	for _, id := range c.Outputs {
		if c.Nodes[id].Section == ports {
			c.Nodes[id].Section = section
		}
	}
}

// response is the B or R channel of AXI4-Lite, without its data.
type response struct{ code, valid, ready circuit.Word }

func (c *Core) axiResponse(channel string) response {
	return response{
		c.busOutput(channel+"resp", 2, "0 for OKAY, 2 for SLVERR"),
		c.busOutput(channel+"valid", 1, "the response is offered"),
		c.busInput(channel+"ready", 1, "the manager takes it"),
	}
}

func (c *Core) respond(name string, r response, request, refused circuit.Word) {
	c.Load(r.valid, c.Or(name+"_response_changes", request, r.ready), request)
	c.Load(r.code, request, c.Concat(zero, refused))
}
