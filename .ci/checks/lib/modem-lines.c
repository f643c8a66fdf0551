// Preloaded into a program, gives its pseudo-terminal the DTR and RTS lines of a USB serial adapter.
// Each state that they are set to goes to the file named by MODEM_LOG.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

// Linux raises both when a port is opened.
static int lines = TIOCM_DTR | TIOCM_RTS;

static int set_lines(int wanted)
{
    lines = wanted;
    FILE *log = fopen(getenv("MODEM_LOG"), "a");
    fprintf(log, "DTR=%d RTS=%d\n", !!(lines & TIOCM_DTR), !!(lines & TIOCM_RTS));
    return fclose(log);
}

int ioctl(int descriptor, unsigned long request, ...)
{
    va_list rest;
    va_start(rest, request);
    int *bits = va_arg(rest, int *);
    va_end(rest);

    switch (request) {
    case TIOCMGET: *bits = lines; return 0;
    case TIOCMSET: return set_lines(*bits);
    case TIOCMBIS: return set_lines(lines | *bits);
    case TIOCMBIC: return set_lines(lines & ~*bits);
    default: return ((int (*)(int, unsigned long, ...))dlsym(RTLD_NEXT, "ioctl"))(descriptor, request, bits);
    }
}
