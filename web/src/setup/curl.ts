/** A shell command that posts `json`. The quoted here-document keeps the shell from reading anything into it. */
export function curlCommand(url: string, json: string): string {
  const address = `'${url.replaceAll("'", "%27")}'`;
  return `curl -H "Authorization: Bearer $UNDULAR_TOKEN" --data-binary @- ${address} <<'JSON'\n${json.trim()}\nJSON\n`;
}
