#include "server/worker/lock.h"

#include "server/base/files.h"
#include "server/formats/results/folder.h"
#include "server/worker/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static const struct flock WHOLE_FILE = {.l_type = F_WRLCK, .l_whence = SEEK_SET};

bool lock_folder(const char *folder, Error *error) {
    int file = open(path_join(folder, RESULT_LOCK).text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) return FAIL_ERRNO(error, "cannot write in %s", folder);
    /* Some cluster file systems are mounted without locks, and must still be usable. */
    if (fcntl(file, F_SETLK, &WHOLE_FILE) == 0 || errno == ENOSYS || errno == ENOLCK || errno == EOPNOTSUPP)
        return true;
    close(file);
    error_set(error, ERROR_SYSTEM, "another run is writing to %s", folder);
    error->code = EBUSY;
    return false;
}

bool worker_is_running(const char *folder, pid_t *process) {
    int file = open(path_join(folder, RESULT_LOCK).text, O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    struct flock holder = WHOLE_FILE;
    bool held = fcntl(file, F_GETLK, &holder) == 0 && holder.l_type != F_UNLCK;
    close(file);
    if (held && process) *process = holder.l_pid;
    return held;
}
