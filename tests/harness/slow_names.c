/* A getaddrinfo for LD_PRELOAD. Every name under .test is loopback, and no other name is looked up at all.
 * Each look-up is noted in $SLOW_NAMES/asked, and waits for as long as the file $SLOW_NAMES/NAME exists. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **found) {
    __typeof__(getaddrinfo) *real = dlsym(RTLD_NEXT, "getaddrinfo");
    const char *suffix = name ? strrchr(name, '.') : NULL;
    struct addrinfo numeric = hints ? *hints : (struct addrinfo){0};
    numeric.ai_flags = (numeric.ai_flags | AI_NUMERICHOST) & ~AI_ADDRCONFIG;

    if (suffix && !strcmp(suffix, ".test")) {
        char path[4096];
        snprintf(path, sizeof path, "%s/asked", getenv("SLOW_NAMES"));
        int asked = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
        dprintf(asked, "%s\n", name);
        close(asked);
        snprintf(path, sizeof path, "%s/%s", getenv("SLOW_NAMES"), name);
        while (!access(path, F_OK)) usleep(20000);
        name = "127.0.0.1";
    }
    return real(name, service, &numeric, found);
}
