package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/cse-gen/cse-gen/internal/app/spec"
)

func completeFlag(cmd *cobra.Command, flag string, complete cobra.CompletionFunc) {
	if err := cmd.RegisterFlagCompletionFunc(flag, complete); err != nil {
		panic(err) // the flag's name is misspelt in this package
	}
}

func completeWords(words []string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

// completeSpec offers specs and manifests as the first argument, and any file after it.
func completeSpec(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return []string{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt
}

// completeKeys offers "key=", and after the sign that key's values.
func completeKeys(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	name, _, hasSign := strings.Cut(typed, "=")
	var offers []string
	for _, key := range spec.Keys() {
		if !hasSign && strings.HasPrefix(key.Name, name) {
			offers = append(offers, cobra.CompletionWithDesc(key.Name+"=", key.Doc))
		}
		for _, word := range key.Words {
			if offer := key.Name + "=" + word; hasSign && strings.HasPrefix(offer, typed) {
				offers = append(offers, offer)
			}
		}
	}
	if hasSign {
		return offers, cobra.ShellCompDirectiveNoFileComp
	}
	return offers, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
