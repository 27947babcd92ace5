#include "server/daemon/http/http.h"

#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static bool is_loopback(const struct sockaddr *address) {
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == 127;
    return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
}

static bool open_socket(const struct addrinfo *place, HttpListener *listener) {
    struct sockaddr_in6 bound = {0}; /* has the port where sockaddr_in has it */
    listener->socket = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener->socket < 0) return false;
    if (setsockopt(listener->socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener->socket, place->ai_addr, place->ai_addrlen) == 0 && listen(listener->socket, SOMAXCONN) == 0 &&
        getsockname(listener->socket, (struct sockaddr *)&bound, &(socklen_t){sizeof bound}) == 0) {
        listener->port = ntohs(bound.sin6_port);
        return true;
    }
    close(listener->socket);
    return false;
}

bool http_listen(const char *address, bool beyond_loopback, HttpListener *listener, Error *error) {
    const char *colon = strrchr(address, ':');
    char *end = NULL, name[sizeof listener->host];
    long port = colon ? strtol(colon + 1, &end, 10) : -1;
    if (port < 0 || port > 65535 || *end || end == colon + 1 || colon == address)
        return FAIL(error, ERROR_BAD_INPUT, "--listen needs HOST:PORT, such as 127.0.0.1:8080, not \"%s\"", address);
    int length = (int)(colon - address), bracket = address[0] == '[' && colon[-1] == ']';
    snprintf(listener->host, sizeof listener->host, "%.*s", length, address);
    snprintf(name, sizeof name, "%.*s", length - 2 * bracket, address + bracket);

    struct addrinfo *place, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int fault = getaddrinfo(name, colon + 1, &hints, &place);
    if (fault) return FAIL(error, ERROR_BAD_INPUT, "cannot listen on %s: %s", address, gai_strerror(fault));
    listener->loopback = is_loopback(place->ai_addr);
    bool ok;
    if (listener->loopback || beyond_loopback)
        ok = open_socket(place, listener) ||
             FAIL(error, ERROR_SYSTEM, "cannot listen on %s: %m. Choose another address with --listen", address);
    else
        ok = FAIL(error, ERROR_BAD_INPUT,
                  "listening on %s would send passwords over the network unencrypted. Give --tls-cert and --tls-key, "
                  "or --behind-proxy if a proxy does the encryption",
                  address);
    freeaddrinfo(place);
    return ok;
}
