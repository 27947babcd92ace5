#!/usr/bin/env bash
# deploy/nginx.conf in a real nginx on loopback, at the root of a site and under a sub-path.
# shellcheck source=tests/deploy/common.sh
source "$(dirname "$0")/common.sh"
cd "$SCRATCH"

TOKEN=$("$UNDULAR" user add first --admin --data data)
start_daemon "$UNDULAR" serve --data data --listen 127.0.0.1:0 --behind-proxy

quietly openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1 \
    -keyout undular.key -out undular.pem
export CURL_CA_BUNDLE=$SCRATCH/undular.pem
port=$(free_port)
site=https://127.0.0.1:$port

sed -e "s|listen 443|listen 127.0.0.1:$port|" -e "s|/etc/ssl/[a-z]*|$SCRATCH|" -e "s|http://127.0.0.1:8080|$URL|" \
    "$REPOSITORY/deploy/nginx.conf" >site.conf
cat >nginx.conf <<CONF
daemon off;
pid nginx.pid;
events {}
http {
    access_log off;
    $(printf '%s_temp_path temp; ' client_body proxy fastcgi uwsgi scgi)
    include site.conf;
}
CONF
background nginx env PATH="$PATH:/usr/sbin" nginx -p "$SCRATCH" -c nginx.conf -e stderr
check "nginx starts" eventually fetch -o /dev/null "$site/api/v1/health" 2>/dev/null

# The job would run for hours, so events can arrive only if nothing holds them back until the stream ends.
streams_events() {
    local id
    id=$(jq '.time.end = 1e7 | .output = {frames: 1}' "$REPOSITORY/tests/deploy/dam.json" | api jobs -d @- | jq -r .id)
    background events api "jobs/$id/events" --no-buffer
    eventually grep -q '^event: progress' events.log || return
    api "jobs/$id/cancel" -X POST -o /dev/null && wait "${started[-1]}" && grep -q '"cancelled"' events.log
}

location_leads_to_the_job() {
    local location
    location=$(api jobs -d "@$REPOSITORY/tests/deploy/dam.json" -o /dev/null -w '%header{location}')
    location=${location/#\//$site/}
    [[ $location == "$URL"/api/v1/jobs/* ]] && matches '"Dam break"' fetch -H "Authorization: Bearer $TOKEN" "$location"
}

browser_can_log_in_and_submit() {
    local browser=(fetch -b cookies -c cookies -H "Origin: $site" -H 'X-Requested-With: test')
    rm -f cookies
    api users/first/link -X POST | jq '{key}' | "${browser[@]}" -o /dev/null -d @- "$URL/api/v1/session" &&
        matches "\s${URL#"$site"}/api/v1/\sTRUE\s" cat cookies &&
        matches '"first"' "${browser[@]}" -d "@$REPOSITORY/tests/deploy/dam.json" "$URL/api/v1/jobs"
}

seq 400000 | awk '{ print $1, -1 }' >large.txt
for URL in "$site" "$site/undular"; do
    echo "At $URL/"
    check "it serves the page" serves_page
    check "it finishes a job" finishes_job
    check "events arrive while the job runs" streams_events
    check "Location leads to the job" location_leads_to_the_job
    check "the login cookie is secure, kept to this path, and accepted" browser_can_log_in_and_submit
    check "a 4 MB upload passes" api 'files?name=large.txt' --data-binary @large.txt -o /dev/null
done
check "the sub-path without its slash redirects" matches '/undular/$' fetch -o /dev/null -w '%{redirect_url}' "$URL"
