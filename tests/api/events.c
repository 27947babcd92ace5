#include "tests/api/lab.h"

static bool has_said(const Stream *stream, const char *words) { return strstr(stream->reply->body.data, words); }

LAB_TEST(events, one_job_from_the_queue_to_its_end) {
    START("--cores", "1");
    const char *blocker = submit(&ada, endless_job()), *id = submit(&ada, flume_job(2, ""));
    Stream stream = stream_open(&ada, text("/jobs/%s/events", id));
    cr_assert(stream_wait_for(&stream, json("'status':'queued'")));
    cr_expect_str_eq(reply_header(stream.reply, "X-Accel-Buffering"), "no");
    EXPECT(204, DELETE(ada, "/jobs/%s", blocker));
    WAIT_FOR(!stream_poll(&stream));

    const char *place = stream.reply->body.data;
    for (int frame = 0; frame < 5; frame++)
        cr_assert_not_null(place = strstr(place, json("event: frame\ndata: {'id':'%s','frame':%d}\n\n", id, frame)));
    cr_expect_not_null(strstr(place, "event: progress"));
    cr_expect_not_null(strstr(place, json("'status':'succeeded'")));
    cr_expect_not(has_said(&stream, json("'frame':5")));
    stream_close(&stream);
    EXPECT_SAYING(200, json("'status':'succeeded'"), GET(ada, "/jobs/%s/events", id));
}

LAB_TEST(events, the_common_stream_tells_each_user_only_what_they_may_see) {
    START();
    Stream own = stream_open(&ada, "/events"), other = stream_open(&bob, "/events");
    cr_assert(stream_wait_for(&other, "event: reset"));
    const char *secret = run_to_success(&ada, flume_job(1, "")), *open = submit(&ada, endless_job());
    cr_assert(stream_wait_for(&own, json("'status':'succeeded'")));
    EXPECT(200, PATCH(ada, json("{'shared': false}"), "/jobs/%s", secret));
    EXPECT(204, DELETE(ada, "/jobs/%s", secret));
    cr_assert(stream_wait_for(&own, json("event: deleted\ndata: {'id':'%s'}", secret)));

    EXPECT(200, PATCH(ada, json("{'shared': true}"), "/jobs/%s", open));
    cr_assert(stream_wait_for(&other, open));
    Stream single = stream_open(&bob, text("/jobs/%s/events", open));
    cr_assert(stream_wait_for(&single, "event: progress"));
    EXPECT(200, PATCH(ada, json("{'shared': false, 'name': 'hidden again'}"), "/jobs/%s", open));
    cr_assert(stream_wait_for(&other, json("event: deleted\ndata: {'id':'%s'}", open)));
    WAIT_FOR(!stream_poll(&single));
    cr_expect(has_said(&single, "event: deleted") && !has_said(&single, "hidden again"));

    cr_assert_eq(COMMAND("user", "disable", "bob").status, 0);
    WAIT_FOR(!stream_poll(&other));
    cr_expect(!has_said(&other, secret) && !has_said(&other, "hidden again"));
    cr_assert_eq(daemon_stop(&lab, SIGTERM), 0); /* with a stream open */
    WAIT_FOR(!stream_poll(&own));
    stream_close(&own);
    stream_close(&other);
    stream_close(&single);
}
