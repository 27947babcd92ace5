#include "server/formats/inputs/cache.h"

#include "server/base/json.h"
#include "server/base/memory.h"

#include <fcntl.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

json_t *cache_stamp(const char *path, double *bytes) {
    struct stat facts;
    if (stat(path, &facts) != 0) return json_null();
    *bytes += (double)facts.st_size;
    /* Not the device, whose number differs among the machines that share a file system. */
    return json_pack("[IIII]", (json_int_t)facts.st_ino, (json_int_t)facts.st_size, (json_int_t)facts.st_mtim.tv_sec,
                     (json_int_t)facts.st_mtim.tv_nsec);
}

CacheEntry cache_entry(json_t *key, double file_bytes) {
    const char *folder = getenv("UNDULAR_CACHE");
    CacheEntry entry = {{""}};
    if (folder && *folder && key && file_bytes >= LARGE_FILE_BYTES) {
        json_t *whole = json_pack("[Oo]", key, cache_stamp("/proc/self/exe", &file_bytes));
        Buffer text = {0};
        unsigned char hash[16];
        char name[2 * sizeof hash + 1];
        json_add_to_buffer(&text, whole, false);
        crypto_generichash(hash, sizeof hash, (const unsigned char *)text.data, text.size, NULL, 0);
        entry.path = path_format("%s/%s.parsed", folder, sodium_bin2hex(name, sizeof name, hash, sizeof hash));
        buffer_free(&text);
        json_decref(whole);
    }
    json_decref(key);
    return entry;
}

int cache_open(const CacheEntry *entry) {
    int descriptor = *entry->path.text ? open(entry->path.text, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor >= 0) futimens(descriptor, NULL); /* the daemon removes entries that are long unused */
    return descriptor;
}

/* Jobs need the disk more than the cache does. */
static bool has_room(const char *folder, double bytes) {
    struct statvfs disk;
    return statvfs(folder, &disk) == 0 && (double)disk.f_bavail * (double)disk.f_frsize > 4 * bytes + 64e6;
}

static bool create_in(const char *folder, double most_bytes, CacheDraft *draft) {
    draft->path = path_join(folder, "undular-XXXXXX");
    draft->descriptor = has_room(folder, most_bytes) ? mkostemp(draft->path.text, O_CLOEXEC) : -1;
    return draft->descriptor >= 0;
}

static bool create_in_cache(const CacheEntry *entry, double most_bytes, CacheDraft *draft) {
    Path folder = path_parent(entry->path.text);
    return *entry->path.text && folder_create(folder.text, NULL) && create_in(folder.text, most_bytes, draft);
}

bool cache_begin(const CacheEntry *entry, double most_bytes, CacheDraft *draft) {
    const char *scratch = getenv("TMPDIR");
    if (create_in_cache(entry, most_bytes, draft)) return true;
    if (!create_in(scratch && *scratch ? scratch : "/tmp", most_bytes, draft)) return false;
    unlink(draft->path.text);
    *draft->path.text = '\0';
    return true;
}

void cache_commit(const CacheEntry *entry, CacheDraft *draft) {
    /* After a power cut, an entry that was not yet on the disk would read as a bed of zeros. */
    if (*draft->path.text && (fdatasync(draft->descriptor) != 0 || rename(draft->path.text, entry->path.text) != 0))
        unlink(draft->path.text);
    *draft->path.text = '\0';
}

void cache_abandon(CacheDraft *draft) {
    if (*draft->path.text) unlink(draft->path.text);
    close(draft->descriptor);
}

void cache_save(const CacheEntry *entry, const Piece *pieces, size_t count) {
    size_t sizes[MOST_PIECES] = {0}, total = 0;
    for (size_t i = 0; i < count; i++) total += sizes[i] = pieces[i].size;
    CacheDraft draft;
    if (!create_in_cache(entry, (double)total, &draft)) return;
    bool written = write_fully(draft.descriptor, sizes, sizeof sizes);
    for (size_t i = 0; written && i < count; i++) written = write_fully(draft.descriptor, pieces[i].bytes, sizes[i]);
    if (written) cache_commit(entry, &draft);
    cache_abandon(&draft);
}

bool cache_load(const CacheEntry *entry, Piece *pieces, size_t count) {
    int descriptor = cache_open(entry);
    if (descriptor < 0) return false;
    size_t sizes[MOST_PIECES], offset = sizeof sizes, end = (size_t)lseek(descriptor, 0, SEEK_END), loaded = 0;
    bool whole = read_fully_at(descriptor, sizes, sizeof sizes, 0);
    for (; whole && loaded < count && (whole = sizes[loaded] <= end - offset); offset += sizes[loaded++]) {
        pieces[loaded] = (Piece){allocate(sizes[loaded] + 1, 1), sizes[loaded]};
        whole = read_fully_at(descriptor, pieces[loaded].bytes, sizes[loaded], (int64_t)offset);
    }
    close(descriptor);
    while (!whole && loaded > 0) free(pieces[--loaded].bytes);
    return whole;
}
