#!/bin/sh
# Usage: embed.sh TABLE FOLDER FILE...   Prints C that includes the files through the assembler.
set -eu
table=$1 folder=${2%/}
shift 2

echo '#include "api/embedded.h"'
index=0
for file; do
    index=$((index + 1))
    printf '__asm__(".pushsection .rodata; file%d: .incbin \\"%s\\"; .byte 0; .popsection");\n' "$index" "$file"
    printf 'extern const char file%d[] __attribute__((visibility("hidden")));\n' "$index"
done

echo "const EmbeddedFile ${table}[] = {"
index=0
for file; do
    index=$((index + 1))
    printf '    {"%s", file%d, %d},\n' "${file#"$folder"/}" "$index" "$(wc -c <"$file")"
done
echo '    {0}};'
