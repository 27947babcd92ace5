/* Settings, TLS, proxies, the page, limits and monitoring. */
#include "tests/api/lab.h"

static const char *write_file(const char *name, const char *contents) {
    const char *path = text("%s/%s", lab.home.text, name);
    cr_assert(folder_create(path_parent(path).text, NULL) && file_write(path, contents, strlen(contents), NULL));
    return path;
}

#define EXPECT_REFUSAL(words, ...)                                                                                     \
    do {                                                                                                               \
        Outcome outcome = COMMAND("serve", __VA_ARGS__);                                                               \
        cr_expect(outcome.status == 2 && strstr(outcome.errors, words), "%d: %s", outcome.status, outcome.errors);     \
    } while (0)

LAB_TEST(serving, settings_come_from_a_file_and_options_win) {
    START("--config",
          write_file("good.conf",
                     "\xEF\xBB\xBF# A lab\r\ncores = 7\r\n\r\n  memory=1.5G  # enough\r\nbehind-proxy = false\r\n"));
    const Reply *server = GET(ada, "/server");
    cr_expect(number_at(server, "cores") == 2 && number_at(server, "memory_bytes") == 1.5e9);
    EXPECT_REFUSAL("line 2: there is no setting \"core\"; the nearest is \"cores\"", "--config",
                   write_file("bad.conf", "\ncore = 2\n"));
    EXPECT_REFUSAL("line 1: cores needs a whole number", "--config", write_file("bad.conf", "cores = many\n"));
    EXPECT_REFUSAL("--memory needs a size", "--memory", "lots");
}

LAB_TEST(serving, plain_http_stays_on_loopback) {
    EXPECT_REFUSAL("--behind-proxy", "--listen", "0.0.0.0:0"); /* refused before any socket is opened */
    EXPECT_REFUSAL("HOST:PORT", "--listen", "8080");
    EXPECT_REFUSAL("both --tls-cert and --tls-key", "--tls-cert", "x");
}

LAB_TEST(serving, tls) {
    const char *certificate = text("%s/cert.pem", lab.home.text), *key = text("%s/key.pem", lab.home.text);
    Outcome made = run_command(WORDS("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
                                     "-nodes", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout",
                                     key, "-out", certificate),
                               NULL);
    cr_assert_eq(made.status, 0, "%s", made.errors);
    EXPECT_REFUSAL("matching pair", "--listen", "127.0.0.1:0", "--tls-cert", certificate, "--tls-key", certificate);
    START("--tls-cert", certificate, "--tls-key", key);
    cr_assert_eq(strncmp(lab.url, "https://", 8), 0);
    ada.trusted_certificate = certificate;
    const char *id = run_to_success(&ada, flume_job(1, ""));
    EXPECT_SAYING(200, "time,pier\n", GET(ada, "/jobs/%s/gauges.csv", id));
    EXPECT_SAYING(200, "event: status", GET(ada, "/jobs/%s/events", id));
    cr_expect_not_null(strstr(reply_header(DELETE(ada, "/session"), "Set-Cookie"), "; Secure"));
}

LAB_TEST(serving, a_proxy_is_believed_only_if_announced) {
    Request request = {.path = "/jobs", .body = flume_job(1, ""), .headers = WORDS("X-Forwarded-Prefix: /waves/")};
    const char *const *options[] = {WORDS(), WORDS("--behind-proxy"),
                                    WORDS("--public-url", "https://lab.example/sea/")};
    const char *prefixes[] = {"", "/waves", "/sea"};
    for (int i = 0; i < 3; i++) {
        lab_start(options[i]);
        const Reply *made = EXPECT(201, client_send(&ada, &request));
        cr_expect_str_eq(reply_header(made, "Location"), text("%s/api/v1/jobs/%s", prefixes[i], text_at(made, "id")));
        cr_assert_eq(daemon_stop(&lab, SIGTERM), 0);
    }
    cr_expect_not_null(strstr(COMMAND("user", "link", "ada").out, "https://lab.example/sea/#/login?key="));
}

LAB_TEST(serving, the_page_has_a_strict_policy) {
    write_file("web/app.js", "plain");
    write_file("web/app.js.gz", "packed");
    START("--web", path_parent(write_file("web/index.html", "<p>page")).text);
    const Reply *page = EXPECT_SAYING(200, "<p>page", SEND(nobody, .from_root = true, .path = "/"));
    cr_expect_str_eq(reply_header(page, "Content-Type"), "text/html; charset=utf-8");
    const char *policy = reply_header(page, "Content-Security-Policy");
    cr_expect(strstr(policy, "default-src 'none'") && strstr(policy, "frame-ancestors 'none'") &&
              !strstr(policy, "unsafe"));
    EXPECT_SAYING(200, "plain",
                  SEND(nobody, .from_root = true, .path = "/app.js", .headers = WORDS("Accept-Encoding: gzip;q=0")));
    const Reply *packed = EXPECT_SAYING(
        200, "packed",
        SEND(nobody, .from_root = true, .path = "/app.js", .headers = WORDS("Accept-Encoding: br, gzip")));
    cr_expect_str_eq(reply_header(packed, "Content-Encoding"), "gzip");
    EXPECT_SAYING(404, "/api/v1", SEND(nobody, .from_root = true, .path = "/jobs"));
}

LAB_TEST(serving, oversized_requests_are_refused_clearly) {
    START();
    const char *huge = text("%2000000d", 1);
    EXPECT_SAYING(413, "1048576 bytes", POST(ada, huge, "/jobs"));
    EXPECT(413, SEND(ada, .path = "/jobs", .body = huge, .headers = WORDS("Expect:")));
    EXPECT(413, SEND(ada, .path = "/jobs", .body = huge, .headers = WORDS("Transfer-Encoding: chunked")));
    EXPECT(401, POST(nobody, huge, "/jobs"));
    char deep[5001] = "";
    EXPECT_SAYING(422, "16", POST(ada, memset(deep, '[', sizeof deep - 1), "/jobs"));
    cr_expect_str_eq(reply_header(EXPECT(405, SEND(ada, .method = "PUT", .path = "/jobs")), "Allow"), "POST, GET");
    EXPECT(404, GET(ada, "/job"));
}

LAB_TEST(serving, the_request_rate_is_limited_for_each_user) {
    START("--request-rate", "0.01");
    int served = 0;
    while (GET(ada, "/jobs")->status == 200) cr_assert_lt(++served, 30);
    cr_expect(*reply_header(EXPECT_SAYING(429, "requests a second", GET(ada, "/jobs")), "Retry-After"));
    EXPECT(200, GET(bob, "/jobs"));
}

LAB_TEST(serving, streams_and_connections_are_limited) {
    START("--connections", "4");
    Client cy = client_add_user(&lab, "cy", false);
    const Client *users[] = {&ada, &bob, &admin, &cy};
    Stream streams[4];
    for (int i = 0; i < 4; i++) {
        WAIT_FOR((streams[i] = stream_open(users[i], "/events")).reply->status == 200 ||
                 (stream_close(&streams[i]), false));
        if (i == 0) EXPECT_SAYING(429, "event streams", GET(ada, "/events"));
    }
    EXPECT_SAYING(503, "4 connections", GET(nobody, "/health"));
    for (int i = 0; i < 4; i++) stream_close(&streams[i]);
    WAIT_FOR((usleep(100000), strstr(GET(ada, "/metrics")->body.data, "\nundular_streams 0\n")));
}

LAB_TEST(serving, metrics_and_the_request_log) {
    START();
    const char *id = run_to_success(&ada, flume_job(1, ""));
    EXPECT(404, GET(bob, "/jobs/%s%%0Aforged", id));
    const char *lines[] = {"\nundular_jobs{status=\"succeeded\"} 1\n", "\nundular_cores 2\n",
                           "\nundular_http_requests_total{method=\"POST\",route=\"/jobs\",status=\"2xx\"} 1\n"};
    for (int i = 0; i < 3; i++) WAIT_FOR(strstr(GET(bob, "/metrics")->body.data, lines[i]));

    daemon_stop(&lab, SIGTERM);
    Outcome log = run_command(WORDS("cat", text("%s/requests.log", lab.data.text)), NULL);
    cr_expect_not_null(strstr(log.out, "Z 127.0.0.1 ada POST /api/v1/jobs 201 "));
    cr_expect_not_null(strstr(log.out, text(" bob GET /api/v1/jobs/%s%%0Aforged 404 ", id)));
}
