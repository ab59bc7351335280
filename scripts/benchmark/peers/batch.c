/* Ramanujan verdicts by a dense Cholesky factorisation with one signing in each lane of single
 * precision, which proves nothing. With -DMKL it is MKL's own, and otherwise the loop below.
 *
 * `PEER GRAPH SECONDS` prints the verdicts, how many held, and the seconds spent. It factors tI − A and
 * tI + A, or for a bipartite graph with equal sides just t²I − BBᵀ. */

#include <math.h>
#include <string.h>

#define main unused_main
#include "driver.c"
#undef main

#ifdef MKL
#include <mkl.h>
#endif

/* On a CPU that it does not know, MKL is fastest with four lanes. */
#if defined(NARROW)
enum { WIDTH = 4 };
#elif defined(__AVX512F__)
enum { WIDTH = 16 };
#elif defined(__AVX__)
enum { WIDTH = 8 };
#else
enum { WIDTH = 4 };
#endif
typedef float Vector __attribute__((vector_size(4 * WIDTH)));
typedef int Mask __attribute__((vector_size(4 * WIDTH)));

void prepare(const Signing *s) { (void)s; }
bool holds(const Signing *s) { return !s; }

#ifdef MKL
static void factor(Vector *a, int order) {
    MKL_INT info;
    MKL_COMPACT_PACK format = WIDTH == 16 ? MKL_COMPACT_AVX512 : WIDTH == 8 ? MKL_COMPACT_AVX : MKL_COMPACT_SSE;
    mkl_spotrf_compact(MKL_COL_MAJOR, MKL_UPPER, order, (float *)a, order, &info, format, WIDTH);
}
#else
/* By columns, four rows at a time, in place. A lane that fails has NaN from there on. */
static void factor(Vector *a, int order) {
    for (int j = 0; j < order; j++) {
        Vector *own = a + j * order, inverse = {0};
        for (int i = j; i < order; i += 4) {
            Vector *row = a + i * order, sums[4];
            for (int r = 0; r < 4; r++) sums[r] = row[r * order + j];
            for (int k = 0; k < j; k++)
                for (int r = 0; r < 4; r++) sums[r] -= row[r * order + k] * own[k];
            if (i == j)
                for (int l = 0; l < WIDTH; l++) inverse[l] = 1 / sqrtf(sums[0][l]);
            for (int r = 0; r < 4; r++) row[r * order + j] = sums[r] * inverse;
        }
    }
}
#endif

int main(int argc, char **argv) {
    FILE *file = argc == 3 ? fopen(argv[1], "r") : NULL;
    if (!file) fail("usage: PEER GRAPH SECONDS");
    read_graph(file);
    int *bit, free_edges = 0;
    const Signing s = lay_out(&bit, &free_edges);
    const int order = s.order, cells = (order + 3) * order;
    const Vector zero = {0};
    Vector *a = aligned_alloc(64, 64 * cells), *signs = aligned_alloc(64, 64 * (free_edges + 1));
    memset(a, 0, sizeof *a * cells);
    Mask lanes;
    for (int l = 0; l < WIDTH; l++) lanes[l] = 31 - l;
    signs[0] = zero + 1;
    /* The tolerance lets ties hold. */
    const float square = 4 * (s.max_degree - 1) + 1e-5, shift = s.halved ? square : sqrtf(square);

    long calls = 0, hits = 0;
    double start = now(), spent;
    do {
        for (long end = calls + calls / 8 + 1; calls < end; calls += WIDTH) {
            for (int e = 1; e <= free_edges; e++)
                signs[e] = (Vector)((Mask)signs[0] | (((Mask){0} + (int)random_word()) << lanes & INT32_MIN));
            Mask good = ~(Mask){0};
            for (int side = 0; side < 2 - s.halved; side++) {
                for (int i = 0; i < order; i++) {
                    memset(a + i * order, 0, sizeof *a * i);
                    a[i * order + i] = zero + shift;
                }
                for (int e = 0; e < s.size; e++) {
                    const Entry own = s.entries[e];
                    if (!s.halved && own.row > own.column)
                        a[own.row * order + own.column] = side ? signs[bit[e]] : -signs[bit[e]];
                    for (int f = e; s.halved && f < s.size && s.entries[f].column == own.column; f++)
                        a[s.entries[f].row * order + own.row] -= signs[bit[e]] * signs[bit[f]];
                }
                factor(a, order);
                good &= a[order * order - 1] > zero;
            }
            for (int l = 0; l < WIDTH; l++) hits -= good[l];
        }
    } while ((spent = now() - start) < atof(argv[2]));
    printf("%ld %ld %.9f\n", calls, hits, spent);
    return 0;
}
