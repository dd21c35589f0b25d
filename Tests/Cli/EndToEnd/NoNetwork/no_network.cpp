// Loaded with LD_PRELOAD: refuses every internet socket and name look-up, and reports the attempt on standard error.
#include <netdb.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

extern "C" int socket(int domain, int type, int protocol) noexcept {
    if (domain != AF_INET && domain != AF_INET6) return syscall(SYS_socket, domain, type, protocol);
    std::fputs("network: socket\n", stderr);
    errno = EACCES;
    return -1;
}

extern "C" int getaddrinfo(const char* host, const char*, const addrinfo*, addrinfo**) {
    std::fprintf(stderr, "network: look-up of %s\n", host ? host : "");
    return EAI_FAIL;
}
