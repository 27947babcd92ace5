/* Passwords, cookies, tokens, links and admins. */
#include "tests/api/lab.h"

#include <stdio.h>

#define FROM_PAGE WORDS("X-Requested-With: undular", "Sec-Fetch-Site: same-origin")

static const Reply *log_in(const char *body, Client *browser) {
    const Reply *reply = SEND(nobody, .path = "/session", .body = body, .headers = FROM_PAGE);
    *browser = nobody;
    sscanf(reply_header(reply, "Set-Cookie"), "%95[^;]", browser->cookie);
    return reply;
}

static const char *with_password(const char *name, const char *password) {
    return json("{'name': '%s', 'password': '%s'}", name, password);
}

static void give_password(const char *name, const char *password) {
    cr_assert_eq(
        run_command(WORDS("undular", "user", "password", name, "--data", lab.data.text), text("%s\n", password)).status,
        0);
}

static const char *key_in(const char *link) {
    char key[80];
    cr_assert_eq(sscanf(strstr(link, text("%s/#/login?key=", lab.url)) + strlen(lab.url), "/#/login?key=%79s", key), 1);
    return json("{'key': '%s'}", key);
}

LAB_TEST(accounts, a_cookie_works_only_from_our_own_page) {
    START();
    give_password("ada", "correct horse");
    Client browser;
    EXPECT(401, log_in(with_password("ada", "wrong horse"), &browser));
    EXPECT(401, log_in(with_password("bob", ""), &browser));
    EXPECT(401, log_in(with_password("nobody", "correct horse"), &browser));
    EXPECT(403, POST(nobody, with_password("ada", "correct horse"), "/session"));
    const Reply *welcome = EXPECT(200, log_in(with_password("Ada", "correct horse"), &browser));
    cr_expect_not_null(strstr(reply_header(welcome, "Set-Cookie"), "; HttpOnly; SameSite=Strict"));
    cr_expect_str_eq(text_at(GET(browser, "/session"), "user/name"), "ada");

    const char *job = flume_job(1, "");
    EXPECT(403, POST(browser, job, "/jobs"));
    EXPECT(403, SEND(browser, .path = "/jobs", .body = job,
                     .headers = WORDS("X-Requested-With: x", "Sec-Fetch-Site: same-site")));
    cr_expect_str_eq(
        reply_header(EXPECT(405, SEND(browser, .method = "OPTIONS", .path = "/jobs")), "Access-Control-Allow-Origin"),
        "");
    EXPECT(201, SEND(browser, .path = "/jobs", .body = job, .headers = FROM_PAGE));

    EXPECT(204, SEND(browser, .method = "DELETE", .path = "/session", .headers = FROM_PAGE));
    EXPECT(401, GET(browser, "/jobs"));
    cr_expect(json_is_null(at(EXPECT(200, GET(browser, "/session")), "user")));
}

LAB_TEST(accounts, failed_logins_are_throttled) {
    START("--behind-proxy");
    give_password("ada", "correct horse");
    Request guess = {.path = "/session",
                     .body = with_password("ada", "a guess"),
                     .headers = WORDS("X-Requested-With: x", "X-Forwarded-For: 192.0.2.1")};
    int tries = 0;
    while (client_send(&nobody, &guess)->status == 401) cr_assert_lt(++tries, 10);
    cr_expect_geq(tries, 5);
    guess.body = with_password("ADA", "correct horse");
    cr_expect(*reply_header(EXPECT(429, client_send(&nobody, &guess)), "Retry-After"));
    for (int i = 0; i < 7; i++) EXPECT(200, log_in(guess.body, &(Client){0})); /* Ada herself, from elsewhere */
}

LAB_TEST(accounts, a_link_works_once_and_allows_one_new_password) {
    START();
    give_password("ada", "forgotten one");
    Client old, browser;
    EXPECT(200, log_in(with_password("ada", "forgotten one"), &old));
    Outcome link = COMMAND("user", "link", "ada");
    EXPECT(200, log_in(key_in(link.out), &browser));
    EXPECT_SAYING(401, "has been used", log_in(key_in(link.out), &(Client){0}));

    Request change = {
        .method = "PUT", .path = "/password", .body = json("{'password': 'short'}"), .headers = FROM_PAGE};
    EXPECT_SAYING(422, "/password", client_send(&browser, &change));
    change.body = json("{'password': 'remembered one'}");
    EXPECT_SAYING(422, "/current", client_send(&old, &change));
    EXPECT(204, client_send(&browser, &change));
    EXPECT_SAYING(422, "/current", client_send(&browser, &change));
    EXPECT(401, GET(old, "/jobs"));
    EXPECT(200, GET(ada, "/jobs"));
    EXPECT(200, log_in(with_password("ada", "remembered one"), &old));

    for (const char *const *secret = WORDS("remembered one", ada.token, strchr(browser.cookie, '=') + 1); *secret;
         secret++)
        cr_expect_eq(run_command(WORDS("grep", "-rqF", *secret, lab.data.text), NULL).status, 1, "%s is stored",
                     *secret);
}

LAB_TEST(accounts, tokens_are_named_and_revocable) {
    START();
    const Reply *made = EXPECT(201, POST(ada, json("{'name': 'laptop'}"), "/tokens"));
    Client laptop = nobody;
    snprintf(laptop.token, sizeof laptop.token, "%s", text_at(made, "token"));
    cr_expect(json_is_null(at(GET(ada, "/tokens"), "tokens/1/last_used_at")));
    cr_expect_str_eq(text_at(GET(laptop, "/session"), "user/name"), "ada");
    const Reply *list = GET(ada, "/tokens");
    cr_expect(strcmp(text_at(list, "tokens/1/name"), "laptop") == 0 && *text_at(list, "tokens/1/last_used_at") &&
              !at(list, "tokens/1/token"));
    EXPECT(204, DELETE(ada, "/tokens/%s", text_at(made, "id")));
    EXPECT_SAYING(401, "revoked", GET(laptop, "/jobs"));
    EXPECT_SAYING(401, "Bearer TOKEN",
                  SEND(nobody, .path = "/jobs", .headers = WORDS(text("Authorization: %s", ada.token))));
    EXPECT_SAYING(422, "nearest known one is \\\"name", POST(ada, json("{'nme': 'x'}"), "/tokens"));
}

LAB_TEST(accounts, admins_add_and_disable_users) {
    START("--cores", "1");
    EXPECT(201, POST(admin, json("{'name': 'cy', 'password': 'long enough', 'quotas': {'queued_jobs': 7}}"), "/users"));
    EXPECT(409, POST(admin, json("{'name': 'CY'}"), "/users"));
    EXPECT(422, POST(admin, json("{'name': 'two words'}"), "/users"));
    EXPECT_SAYING(422, "/quotas/cores", PATCH(admin, json("{'quotas': {'cores': -1}}"), "/users/cy"));
    cr_expect_eq(number_at(log_in(with_password("cy", "long enough"), &(Client){0}), "user/quotas/queued_jobs"), 7);
    EXPECT_SAYING(409, "last admin", PATCH(admin, json("{'disabled': true}"), "/users/root"));
    cr_expect_eq(COMMAND("user", "demote", "root").status, 2);
    cr_expect_eq(COMMAND("user", "add", "cy").status, 2);
    cr_expect_eq(COMMAND("user", "quota", "cy", "--disk", "plenty").status, 2);
    cr_assert_eq(COMMAND("user", "quota", "cy", "--disk", "2GiB", "--jobs", "default").status, 0);
    const Reply *cy = GET(admin, "/users/cy");
    cr_expect(number_at(cy, "quotas/disk_bytes") == 2147483648.0 && number_at(cy, "quotas/queued_jobs") == 10000);

    const char *blocker = submit(&ada, endless_job());
    WAIT_FOR(worker_of(blocker));
    const char *held = submit(&bob, flume_job(1, ""));
    EXPECT(200, PATCH(bob, json("{'shared': true}"), "/jobs/%s", held));
    EXPECT(200, PATCH(admin, json("{'disabled': true}"), "/users/bob"));
    EXPECT(401, GET(bob, "/jobs"));
    EXPECT(204, DELETE(ada, "/jobs/%s", blocker));
    run_to_success(&ada, flume_job(1, ""));
    EXPECT_SAYING(200, "which is disabled", GET(ada, "/jobs/%s", held));
    cr_assert_eq(COMMAND("user", "enable", "bob").status, 0);
    cr_expect_str_eq(text_at(await_end(&bob, held), "status"), "succeeded");
}

LAB_TEST(accounts, the_welcome_works_as_pasted) {
    daemon_start(&lab, WORDS("--welcome", "--cores", "1"));
    Client browser;
    EXPECT_SAYING(200, json("'admin':true"), log_in(key_in(lab.greeting), &browser));
    Outcome pasted = run_command(WORDS("sh", "-c", strstr(lab.greeting, "  curl")), NULL);
    cr_expect_not_null(strstr(pasted.out, text_at(GET(browser, "/jobs"), "jobs/0/id")));
    cr_expect_eq(count_at(GET(browser, "/jobs"), "jobs"), 1);

    daemon_stop(&lab, SIGTERM);
    daemon_start(&lab, NULL);
    cr_expect_str_eq(lab.greeting, text("listening on %s\n", lab.url));
}
