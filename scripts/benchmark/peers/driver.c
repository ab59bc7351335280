/* `PEER GRAPH SECONDS` calls a peer on random switching classes of a simple graph for that long,
 * and prints the calls made, how many held, and the seconds spent. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "peer.h"

static int n;
static bool *adjacent;

static void fail(const char *why) {
    fprintf(stderr, "%s\n", why);
    exit(2);
}

/* The next `count` bits of the line, six to a character, or -1 at its end. */
static long bits(FILE *file, int count) {
    static int held, left;
    long value = 0;
    while (count--) {
        if (!left) {
            if ((held = getc(file) - 63) < 0) return -1;
            left = 6;
        }
        value = value << 1 | (held >> --left & 1);
    }
    return value;
}

static void join(long u, long v) { adjacent[u * n + v] = adjacent[v * n + u] = true; }

static void read_graph(FILE *file) {
    int first = getc(file), width = 0;
    if (first != ':') ungetc(first, file);
    if ((n = bits(file, 6)) == 63) n = bits(file, 18);
    if (n < 1 || n > 40000) fail("expected graph6 or sparse6 with 1 to 40,000 vertices");
    adjacent = calloc((size_t)n * n, sizeof *adjacent);
    if (first != ':') {
        for (int v = 1; v < n; v++)
            for (int u = 0; u < v; u++)
                if (bits(file, 1) == 1) join(u, v);
        return;
    }
    while (1 << width < n) width++;
    for (long v = 0, pair; (pair = bits(file, 1 + width)) >= 0;) {
        long u = pair & ((1 << width) - 1);
        v += pair >> width;
        if (u > v) v = u;
        else if (v < n) join(u, v);
    }
}

/* Breadth-first search: each vertex's parent in a spanning forest, and the parity of its depth. */
static void search(int *parent, int *side) {
    int *queue = malloc(n * sizeof *queue), head = 0, tail = 0;
    for (int v = 0; v < n; v++) parent[v] = -1;
    for (int root = 0; root < n; root++) {
        if (parent[root] < 0) parent[root] = root, side[root] = 0, queue[tail++] = root;
        while (head < tail)
            for (int u = queue[head++], v = 0; v < n; v++)
                if (adjacent[u * n + v] && parent[v] < 0)
                    parent[v] = u, side[v] = !side[u], queue[tail++] = v;
    }
    free(queue);
}

/* Lists the entries. `bit[e]` names the random bit that signs entry e, and is 0 in the forest. */
static Signing lay_out(int **bit, int *free_edges) {
    int *parent = malloc(n * sizeof(int)), *side = malloc(n * sizeof(int));
    int *place = malloc(n * sizeof(int)), sides[2] = {0, 0}, arcs = 0;
    Signing s = {.halved = true};
    search(parent, side);
    for (int u = 0; u < n; u++) {
        int degree = 0;
        for (int v = 0; v < n; v++)
            if (adjacent[u * n + v]) degree++, s.halved &= side[u] != side[v];
        if (degree > s.max_degree) s.max_degree = degree;
        arcs += degree;
        place[u] = sides[side[u]]++;
    }
    s.halved &= sides[0] == sides[1];
    s.order = s.halved ? n / 2 : n;
    s.entries = malloc((arcs + 1) * sizeof(Entry));
    *bit = calloc(arcs + 1, sizeof(int));
    int *first = malloc(n * sizeof(int));
    for (int v = 0; v < n; v++) {
        first[v] = s.size;
        for (int u = 0; u < n; u++) {
            if (!adjacent[v * n + u] || (s.halved && side[u])) continue;
            if (!s.halved && u < v) {
                for (int e = first[u]; e < s.size && s.entries[e].column == u; e++)
                    if (s.entries[e].row == v) (*bit)[s.size] = (*bit)[e];
            } else if (parent[u] != v && parent[v] != u) {
                (*bit)[s.size] = ++*free_edges;
            }
            s.entries[s.size++] = s.halved ? (Entry){place[u], place[v], 1} : (Entry){u, v, 1};
        }
    }
    free(parent), free(side), free(place), free(first);
    return s;
}

/* SplitMix64, by Steele, Lea and Flood. */
static uint64_t random_word(void) {
    static uint64_t state;
    uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int argc, char **argv) {
    FILE *file = argc == 3 ? fopen(argv[1], "r") : NULL;
    if (!file) fail("usage: PEER GRAPH SECONDS");
    read_graph(file);
    int *bit, free_edges = 0;
    Signing signing = lay_out(&bit, &free_edges);
    uint64_t *words = malloc((free_edges / 64 + 1) * sizeof *words);
    prepare(&signing);

    long calls = 0, hits = 0;
    double start = now(), spent;
    do {
        for (long end = calls + calls / 8 + 1; calls < end; calls++) {
            for (int w = 0; w <= free_edges / 64; w++) words[w] = random_word();
            words[0] &= ~(uint64_t)1;
            for (int e = 0; e < signing.size; e++)
                signing.entries[e].sign = 1 - 2 * (int)(words[bit[e] >> 6] >> (bit[e] & 63) & 1);
            hits += holds(&signing);
        }
    } while ((spent = now() - start) < atof(argv[2]));
    printf("%ld %ld %.9f\n", calls, hits, spent);
    return 0;
}
