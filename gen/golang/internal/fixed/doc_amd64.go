//go:build gc && !purego

package fixed

// The stored design has none of the features that use these.
var _, _, _, _ = (*vectorUnit).repeat, (*vectorUnit).seedLanes, (*vectorUnit).loadCosts, (*vectorUnit).storeCosts
