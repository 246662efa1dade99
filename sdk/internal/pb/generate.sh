#!/bin/sh
# Needs Debian's protobuf-compiler and mypy-protobuf. Keep to protoc 3.21:
# Python code from a later one does not load with Debian's python3-protobuf.
set -eu
tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
GOBIN=$tools go install google.golang.org/protobuf/cmd/protoc-gen-go
GOBIN=$tools go install google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.5.1

# Protobuf registers a file under its path, which must not clash with another library's.
mkdir "$tools/regbid_plugin"
cp plugin.proto "$tools/regbid_plugin/"
module=github.com/regbid/regbid/sdk/internal/pb
PATH=$tools:$PATH protoc -I "$tools" regbid_plugin/plugin.proto \
	--go_out=. --go_opt=module=$module --go-grpc_out=. --go-grpc_opt=module=$module \
	--python_out="$tools" --mypy_out=quiet:"$tools"
for file in plugin_pb2.py plugin_pb2.pyi; do
	{ echo '# flake8: noqa'; cat "$tools/regbid_plugin/$file"; } >"../../python/regbid_plugin/$file"
done
