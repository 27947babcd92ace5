#include "server/daemon/welcome.h"

#include "api/examples.h"
#include "server/base/json.h"

#include <pwd.h>
#include <string.h>
#include <unistd.h>

static const char TOKEN_NAME[] = "printed at start";

void remember_url(const Store *store, const char *url) {
    file_replace(path_join(store_folder(store), "url").text, url, strlen(url), NULL);
}

bool recall_url(const Store *store, Path *url) {
    Buffer text = {0};
    bool found = file_read(path_join(store_folder(store), "url").text, sizeof url->text, &text, NULL);
    if (found) *url = path_format("%s", text.data);
    buffer_free(&text);
    return found;
}

Path login_link(const char *url, const Credential *link) { return path_format("%s/#/login?key=%s", url, link->secret); }

static bool find_or_make_admin(Db *db, User *user) {
    if (user_first_admin(db, user)) return true;
    const struct passwd *account = getpwuid(getuid());
    bool is_person = account && account->pw_uid != 0 && user_name_is_valid(account->pw_name);
    return (is_person && user_add(db, account->pw_name, true, user)) || user_add(db, "admin", true, user);
}

bool compose_welcome(Store *store, const char *url, Buffer *text, Error *error) {
    User user;
    Db *db = store_write(store, SURVIVES_POWER_LOSS);
    bool ok =
        find_or_make_admin(db, &user) ||
        FAIL(error, ERROR_BAD_INPUT, "there is no admin to welcome: make one with \"undular user add NAME --admin\"");
    if (ok) {
        tokens_revoke_unused(db, user.number, TOKEN_NAME);
        Credential link = credential_create(db, user.number, CREDENTIAL_LINK, "");
        Credential token = credential_create(db, user.number, CREDENTIAL_TOKEN, TOKEN_NAME);
        json_t *examples = examples_list();
        buffer_printf(text, "\nOpen this link to log in as %s. It works once:\n\n  %s\n\n", user.name,
                      login_link(url, &link).text);
        buffer_printf(
            text,
            "Or run an example from another terminal:\n\n"
            "  curl -sS %s/api/v1/examples/%s | curl -sS -H \"Authorization: Bearer %s\" -d @- %s/api/v1/jobs\n\n",
            url, json_string_at(json_array_get(examples, 0), "id", ""), token.secret, url);
        json_decref(examples);
    }
    return store_finish(db, error) && ok;
}
