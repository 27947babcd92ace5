#include "server/worker/checkpoint.h"

#include "server/base/durable.h"
#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/results/folder.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PIECE_CELLS = 1 << 14 };

static const char *const SLOT_NAMES[] = {"latest", "closing"};

static Path manifest_path(const char *folder, CheckpointSlot slot) {
    return path_format("%s/" RESULT_CHECKPOINT "/%s.json", folder, SLOT_NAMES[slot]);
}

static Path part_path(const char *folder, const Checkpoint *checkpoint, int rank) {
    return path_format("%s/" RESULT_CHECKPOINT "/%s-%" PRId64 "-%d", folder, SLOT_NAMES[checkpoint->slot],
                       checkpoint->progress.steps, rank);
}

/* ---- The manifest ---- */

/* In hexadecimal, which keeps every bit. */
static json_t *carried_to_json(const double carried[UND_CARRIED]) {
    json_t *list = json_array();
    for (int i = 0; i < UND_CARRIED; i++) json_array_append_new(list, json_sprintf("%a", carried[i]));
    return list;
}

/* Format 1 has none, and goes on with zeros. */
static bool read_carried(const json_t *manifest, double carried[UND_CARRIED]) {
    if (json_number_at(manifest, "format_version", 0) < 2) return true;
    for (int i = 0; i < UND_CARRIED; i++) {
        const char *text = json_string_value(json_array_get(json_object_get(manifest, "carried"), i));
        char *end;
        if (!text || !*text) return false;
        carried[i] = strtod(text, &end);
        if (*end || !isfinite(carried[i])) return false;
    }
    return true;
}

static json_t *manifest_of(const Checkpoint *checkpoint) {
    const UndProgress *progress = &checkpoint->progress;
    const Bookmark *bookmark = &checkpoint->bookmark;
    json_t *ranges = json_object();
    for (int i = 0; i < MOST_FIELDS; i++)
        if (bookmark->ranges[i].min <= bookmark->ranges[i].max)
            json_object_set_new(ranges, path_format("%d", i).text,
                                json_pack("[ff]", bookmark->ranges[i].min, bookmark->ranges[i].max));
    return json_pack("{si sf sI sI sI so sI sI sI so sf sf sf ss si si s[II] so}", "format_version",
                     CHECKPOINT_FORMAT_VERSION, "time", progress->time, "steps", (json_int_t)progress->steps,
                     "gauge_samples", (json_int_t)progress->gauge_samples, "fallback_cells",
                     (json_int_t)progress->fallback_cells, "run_up", json_finite(progress->run_up), "frames",
                     (json_int_t)bookmark->frames, "gauge_bytes", (json_int_t)bookmark->gauge_bytes, "history_bytes",
                     (json_int_t)bookmark->history_bytes, "ranges", ranges, "wall_seconds",
                     checkpoint->effort.wall_seconds, "cpu_seconds", checkpoint->effort.cpu_seconds, "stepping_seconds",
                     checkpoint->effort.stepping_seconds, "isa", checkpoint->isa, "planes", checkpoint->planes, "ranks",
                     checkpoint->ranks, "checksum", (json_int_t)checkpoint->checksum[0],
                     (json_int_t)checkpoint->checksum[1], "carried", carried_to_json(progress->carried));
}

static bool read_manifest(json_t *manifest, Checkpoint *checkpoint) {
    UndProgress *progress = &checkpoint->progress;
    Bookmark *bookmark = &checkpoint->bookmark;
    json_int_t steps, samples, fallbacks, frames, gauge_bytes, history_bytes, checksum[2];
    json_t *ranges;
    const char *isa;
    if (json_unpack(manifest, "{sF sI sI sI sI sI sI so sF sF sF ss si si s[II]}", "time", &progress->time, "steps",
                    &steps, "gauge_samples", &samples, "fallback_cells", &fallbacks, "frames", &frames, "gauge_bytes",
                    &gauge_bytes, "history_bytes", &history_bytes, "ranges", &ranges, "wall_seconds",
                    &checkpoint->effort.wall_seconds, "cpu_seconds", &checkpoint->effort.cpu_seconds,
                    "stepping_seconds", &checkpoint->effort.stepping_seconds, "isa", &isa, "planes",
                    &checkpoint->planes, "ranks", &checkpoint->ranks, "checksum", &checksum[0], &checksum[1]) != 0)
        return false;
    *progress = (UndProgress){.time = progress->time,
                              .steps = steps,
                              .gauge_samples = samples,
                              .fallback_cells = fallbacks,
                              .run_up = json_number_at(manifest, "run_up", NAN)};
    *bookmark = (Bookmark){.frames = frames, .gauge_bytes = gauge_bytes, .history_bytes = history_bytes};
    for (int i = 0; i < MOST_FIELDS; i++) {
        Range *range = &bookmark->ranges[i];
        if (json_unpack(ranges, "{s[FF]}", path_format("%d", i).text, &range->min, &range->max) != 0)
            *range = EMPTY_RANGE;
    }
    snprintf(checkpoint->isa, sizeof checkpoint->isa, "%s", isa);
    for (int i = 0; i < 2; i++) checkpoint->checksum[i] = (uint32_t)checksum[i];
    return frames > 0 && checkpoint->ranks > 0 && read_carried(manifest, progress->carried);
}

bool checkpoint_find(const char *folder, bool same_end, Checkpoint *checkpoint, Error *error) {
    *checkpoint = (Checkpoint){0};
    bool ok = true;
    for (CheckpointSlot slot = SLOT_LATEST; ok && slot < SLOT_COUNT; slot++) {
        Path path = manifest_path(folder, slot);
        json_t *manifest = json_read_file(path.text, NULL);
        Checkpoint found = {.slot = slot};
        ok = format_is_known(manifest, CHECKPOINT_FORMAT_VERSION, path.text, error);
        if (ok && read_manifest(manifest, &found) && (slot == SLOT_LATEST || same_end)) *checkpoint = found;
        json_decref(manifest);
    }
    return ok;
}

/* Removes a slot's parts, but for those of `kept`. */
static void remove_parts(const char *folder, CheckpointSlot slot, const Checkpoint *kept) {
    DIR *parts = opendir(path_join(folder, RESULT_CHECKPOINT).text);
    if (!parts) return;
    Path prefix = path_format("%s-", SLOT_NAMES[slot]);
    size_t length = strlen(prefix.text);
    for (struct dirent *entry; (entry = readdir(parts));)
        if (strncmp(entry->d_name, prefix.text, length) == 0 &&
            (!kept || strtoll(entry->d_name + length, NULL, 10) != kept->progress.steps))
            unlinkat(dirfd(parts), entry->d_name, 0);
    closedir(parts);
}

bool checkpoint_discard(const char *folder, CheckpointSlot slot, Error *error) {
    if (!tree_remove(manifest_path(folder, slot).text, error)) return false;
    remove_parts(folder, slot, NULL);
    return true;
}

/* ---- The parts ---- */

static uint64_t hash_piece(const UndSolver *solver, int plane, const UndBox *piece, const double *values) {
    UndBox whole = und_state_box(solver, 0, 1);
    uint64_t sum = 0,
             place = plane * box_cells(&whole) + box_offset(&whole, piece->first[0], piece->first[1], piece->first[2]);
    for (int64_t i = 0, count = box_cells(piece); i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        bits += ++place * 0x9e3779b97f4a7c15;
        bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93;
        sum += bits ^ bits >> 29;
    }
    return sum;
}

/* Adds the ranks' hashes modulo 2^64. Their halves add up exactly as doubles. */
static void add_hashes(const Team *team, uint64_t hash, uint32_t checksum[2]) {
    double halves[2] = {(uint32_t)hash, (uint32_t)(hash >> 32)};
    team_reduce(team, halves, 2, UND_SUM);
    hash = (uint64_t)halves[0] + ((uint64_t)halves[1] << 32);
    checksum[0] = (uint32_t)hash;
    checksum[1] = (uint32_t)(hash >> 32);
}

static bool write_part(const char *path, const UndSolver *solver, const UndBox *slab, uint64_t *hash, Error *error) {
    double *values = allocate(smaller(PIECE_CELLS, box_cells(slab)), sizeof *values);
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool ok = file >= 0;
    for (int plane = 0; plane < und_state_planes(solver); plane++)
        for (UndBox piece = {0}; ok && next_part(slab, PIECE_CELLS, &piece);) {
            und_read_state(solver, plane, &piece, values);
            *hash += hash_piece(solver, plane, &piece, values);
            ok = write_fully(file, values, box_cells(&piece) * sizeof *values);
        }
    if (!ok) error_set_errno(error, "cannot write %s", path);
    if (file >= 0 && close(file) != 0 && ok) ok = FAIL_ERRNO(error, "cannot write %s", path);
    free(values);
    return ok;
}

bool sync_results(const char *folder, const Team *team, double *synced_until, Error *error) {
    /* Each machine has its own cache, and a rank does not know which files it holds. */
    return team_agree(
        team, team->ranks.count > 1 ? file_system_sync(folder, error) : tree_sync(folder, synced_until, error), error);
}

static bool commit(const char *folder, const Checkpoint *checkpoint, bool durable, Error *error) {
    json_t *manifest = manifest_of(checkpoint);
    bool ok = (durable ? json_write_file_durably : json_write_file)(manifest_path(folder, checkpoint->slot).text,
                                                                    manifest, error);
    json_decref(manifest);
    if (ok) remove_parts(folder, checkpoint->slot, checkpoint);
    return ok;
}

bool checkpoint_write(const char *folder, const UndSolver *solver, const Team *team, double *synced_until,
                      Checkpoint *checkpoint, Error *error) {
    snprintf(checkpoint->isa, sizeof checkpoint->isa, "%s", und_isa_of(solver));
    checkpoint->planes = und_state_planes(solver);
    checkpoint->ranks = team->ranks.count;
    Path path = part_path(folder, checkpoint, team->ranks.rank);
    UndBox slab = und_state_box(solver, team->ranks.rank, team->ranks.count);
    uint64_t hash = 0;
    bool ok = folder_create(path_parent(path.text).text, error) && write_part(path.text, solver, &slab, &hash, error);
    add_hashes(team, hash, checkpoint->checksum);
    ok = team_agree(team, ok, error) && (!synced_until || sync_results(folder, team, synced_until, error)) &&
         team_agree(team, !is_leader(team) || commit(folder, checkpoint, synced_until, error), error);
    if (!ok) unlink(path.text);
    return ok;
}

/* Reads what the part of rank `writer` holds of `slab`, into `target` unless that is NULL. */
static bool read_part(const char *folder, const Checkpoint *checkpoint, int writer, const UndSolver *solver,
                      const UndBox *slab, UndSolver *target, uint64_t *hash, Error *error) {
    UndBox held = und_state_box(solver, writer, checkpoint->ranks), wanted = box_overlap(&held, slab);
    if (box_cells(&wanted) == 0) return true;
    Path path = part_path(folder, checkpoint, writer);
    double *values = allocate(PIECE_CELLS, sizeof *values);
    int file = open(path.text, O_RDONLY | O_CLOEXEC);
    bool ok = file >= 0;
    for (int plane = 0; plane < checkpoint->planes; plane++)
        for (UndBox piece = {0}; ok && next_part(&wanted, PIECE_CELLS, &piece);) {
            int64_t offset =
                plane * box_cells(&held) + box_offset(&held, piece.first[0], piece.first[1], piece.first[2]);
            ok = read_fully_at(file, values, box_cells(&piece) * sizeof *values, offset * (int64_t)sizeof *values);
            *hash += hash_piece(solver, plane, &piece, values);
            if (ok && target) und_write_state(target, plane, &piece, values);
        }
    if (!ok) error_set_errno(error, "cannot read %s", path.text);
    if (file >= 0) close(file);
    free(values);
    return ok;
}

static bool read_parts(const char *folder, const Checkpoint *checkpoint, const UndSolver *solver, UndSolver *target,
                       const Team *team, Error *error) {
    UndBox slab = und_state_box(solver, team->ranks.rank, team->ranks.count);
    uint64_t hash = 0;
    bool ok = true;
    for (int writer = 0; ok && writer < checkpoint->ranks; writer++)
        ok = read_part(folder, checkpoint, writer, solver, &slab, target, &hash, error);
    uint32_t checksum[2];
    add_hashes(team, hash, checksum);
    return team_agree(team, ok, error) && (memcmp(checksum, checkpoint->checksum, sizeof checksum) == 0 ||
                                           FAIL(error, ERROR_SYSTEM, "the checkpoint's checksum is wrong"));
}

bool checkpoint_verify(const char *folder, const Checkpoint *checkpoint, const UndSolver *solver, const Team *team,
                       Error *error) {
    if (checkpoint->planes != und_state_planes(solver))
        return FAIL(error, ERROR_SYSTEM, "the checkpoint is of another solver's state");
    return read_parts(folder, checkpoint, solver, NULL, team, error);
}

bool checkpoint_restore(const char *folder, const Checkpoint *checkpoint, UndSolver *solver, const Team *team,
                        Error *error) {
    if (!read_parts(folder, checkpoint, solver, solver, team, error)) return false;
    und_resume(solver, &checkpoint->progress);
    return true;
}
