#include "server/daemon/http/throttle.h"

#include "server/base/clock.h"
#include "server/base/memory.h"

#include <math.h>
#include <pthread.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { SETS = 1024, WAYS = 8 };

typedef struct {
    uint64_t hash;
    double full_at; /* when the bucket will have refilled, which is all the state it needs */
} Bucket;

struct Throttle {
    pthread_mutex_t lock;
    double per_second, burst;
    unsigned char secret[crypto_shorthash_KEYBYTES]; /* so that nobody can choose keys that evict a bucket */
    Bucket buckets[SETS][WAYS];
};

Throttle *throttle_create(double per_second, double burst) {
    Throttle *throttle = allocate(1, sizeof *throttle);
    pthread_mutex_init(&throttle->lock, NULL);
    throttle->per_second = per_second;
    throttle->burst = burst;
    crypto_shorthash_keygen(throttle->secret);
    return throttle;
}

void throttle_destroy(Throttle *throttle) { free(throttle); }

/* A new key replaces the bucket that is nearest to full. */
static Bucket *find_bucket(Throttle *throttle, uint64_t hash) {
    Bucket *set = throttle->buckets[hash % SETS], *fullest = set;
    for (int i = 0; i < WAYS; i++) {
        if (set[i].hash == hash) return &set[i];
        if (set[i].full_at < fullest->full_at) fullest = &set[i];
    }
    *fullest = (Bucket){.hash = hash};
    return fullest;
}

double throttle_take(Throttle *throttle, const char *key, double cost) {
    uint64_t hash;
    crypto_shorthash((unsigned char *)&hash, (const unsigned char *)key, strlen(key), throttle->secret);
    pthread_mutex_lock(&throttle->lock);
    Bucket *bucket = find_bucket(throttle, hash);
    double now = clock_steady(), debt = fmax(bucket->full_at - now, 0) + cost / throttle->per_second;
    double wait = fmax(debt - throttle->burst / throttle->per_second, 0);
    if (wait == 0) bucket->full_at = now + debt;
    pthread_mutex_unlock(&throttle->lock);
    return wait;
}
