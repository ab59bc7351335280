/* Ramanujan, by CHOLMOD's supernodal factorisation of 2√(Δ−1)·I ∓ A in doubles, which proves nothing.
 * The pattern is analysed once, in the best of CHOLMOD's orders. A bipartite graph needs one side. */

#include <math.h>
#include <stdlib.h>
#include <suitesparse/cholmod.h>

#include "peer.h"

static cholmod_common common;
static cholmod_sparse *matrix;
static cholmod_factor *factor;

/* For each stored number, the entry of the signing that it holds, or -1 on the diagonal. */
static int *source;

void prepare(const Signing *s) {
    const int order = s->halved ? 2 * s->order : s->order;
    cholmod_start(&common);
    common.print = 0;
    common.nmethods = 4;
    common.supernodal = CHOLMOD_SUPERNODAL;
    common.quick_return_if_not_posdef = 1;

    /* Each number starts as its own source, and so survives the sorting. */
    cholmod_triplet *list = cholmod_allocate_triplet(order, order, order + s->size, 1, CHOLMOD_REAL, &common);
    int *rows = list->i, *columns = list->j;
    double *numbers = list->x;
    for (int e = -order; e < s->size; e++) {
        int row = e < 0 ? ~e : s->entries[e].row;
        int column = e < 0 ? ~e : s->entries[e].column + (s->halved ? s->order : 0);
        if (row > column) continue;
        rows[list->nnz] = row, columns[list->nnz] = column, numbers[list->nnz++] = e < 0 ? -1 : e + 1;
    }
    matrix = cholmod_triplet_to_sparse(list, 0, &common);
    source = malloc(list->nnz * sizeof *source);
    for (size_t k = 0; k < list->nnz; k++) source[k] = fmax(((double *)matrix->x)[k] - 1, -1);
    factor = cholmod_analyze(matrix, &common);
}

bool holds(const Signing *s) {
    const int stored = ((int *)matrix->p)[matrix->ncol];
    const double bound = 2 * sqrt(s->max_degree - 1);
    double *numbers = matrix->x;
    for (int side = 1; side >= (s->halved ? 1 : -1); side -= 2) {
        for (int k = 0; k < stored; k++) numbers[k] = source[k] < 0 ? bound : side * s->entries[source[k]].sign;
        cholmod_factorize(matrix, factor, &common);
        if (factor->minor < matrix->ncol) return false;
    }
    return true;
}
