/* Preloaded, this puts a process's wall clock off by the nanoseconds in the file WRONG_CLOCK. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

#define SECOND 1000000000LL
#define REAL(name) static __typeof__(name) *real; if (!real) real = dlsym(RTLD_NEXT, #name)

static const volatile int64_t *error_ns;

__attribute__((constructor)) static void map_error(void) {
    error_ns = mmap(NULL, sizeof *error_ns, PROT_READ, MAP_SHARED, open(getenv("WRONG_CLOCK"), O_RDONLY), 0);
}

/* A time before 2001 is one of the steady clock, which stays as it is. */
static struct timespec shifted(struct timespec time, int sign) {
    if (!error_ns || time.tv_sec < SECOND || time.tv_sec > 9 * SECOND) return time;
    int64_t ns = time.tv_sec * SECOND + time.tv_nsec + sign * *error_ns;
    return (struct timespec){ns / SECOND, ns % SECOND};
}

int clock_gettime(clockid_t clock, struct timespec *time) {
    REAL(clock_gettime);
    int failed = real(clock, time);
    if (!failed) *time = shifted(*time, 1);
    return failed;
}

/* The kernel still has the true time, so deadlines go back to it. */
int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, const struct timespec *deadline) {
    REAL(pthread_cond_timedwait);
    struct timespec true_deadline = shifted(*deadline, -1);
    return real(condition, mutex, &true_deadline);
}

int sem_timedwait(sem_t *semaphore, const struct timespec *deadline) {
    REAL(sem_timedwait);
    struct timespec true_deadline = shifted(*deadline, -1);
    return real(semaphore, &true_deadline);
}
