package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
)

var entries = []entry{{"folder/tool", 0o755, []byte("\x7fELF")}, {"folder/LICENSE", 0o644, []byte("text")}}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTarKeepsNamesModesAndBytes(t *testing.T) {
	packed, err := tarGz(entries)
	check(t, err)
	stream, err := gzip.NewReader(bytes.NewReader(packed))
	check(t, err)
	var got []entry
	for archive := tar.NewReader(stream); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		check(t, err)
		content, err := io.ReadAll(archive)
		check(t, err)
		got = append(got, entry{header.Name, header.FileInfo().Mode(), content})
	}
	if !reflect.DeepEqual(got, entries) {
		t.Errorf("got %v, want %v", got, entries)
	}
}

func TestZipKeepsNamesModesAndBytes(t *testing.T) {
	packed, err := zipped(entries)
	check(t, err)
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	check(t, err)
	var got []entry
	for _, file := range archive.File {
		stream, err := file.Open()
		check(t, err)
		content, err := io.ReadAll(stream)
		check(t, err)
		got = append(got, entry{file.Name, file.Mode(), content})
	}
	if !reflect.DeepEqual(got, entries) {
		t.Errorf("got %v, want %v", got, entries)
	}
}

func TestNoticesCoverTheBinary(t *testing.T) {
	t.Chdir("../../..")
	notices, err := platform{"linux", "amd64"}.notices()
	check(t, err)
	for _, want := range []string{"Go: LICENSE", "gonum.org/v1/gonum: LICENSE", "gopkg.in/yaml.v3: NOTICE", "liberation: LICENSE-SIL"} {
		if !strings.Contains(string(notices), want) {
			t.Errorf("the notices lack %s", want)
		}
	}
}
