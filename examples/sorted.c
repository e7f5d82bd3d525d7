/* A method in C, by the plain-text format: the electrons 1/N apart in cumulative mass along x.
 *
 *   cc -O2 -o sorted examples/sorted.c
 *   mmotbench compare --command './sorted {problem} {solution}' --format txt
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double *points;
static long dimension;

/* The array of this name, or NULL. */
static double *read_array(FILE *file, const char *wanted, long *rows, long *columns) {
    char name[64];
    rewind(file);
    if (fscanf(file, "%*[^\n]") == EOF) return NULL; /* the first line has the problem's name */
    while (fscanf(file, "%63s %ld %ld", name, rows, columns) == 3) {
        double *values = malloc(sizeof(double) * *rows * *columns);
        for (long i = 0; i < *rows * *columns; i++)
            if (fscanf(file, "%lf", &values[i]) != 1) exit(1);
        if (strcmp(name, wanted) == 0) return values;
        free(values);
    }
    return NULL;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static int along_x(const void *a, const void *b) {
    const double *first = &points[*(const long *)a * dimension];
    const double *second = &points[*(const long *)b * dimension];
    int order = 0;
    for (long axis = 0; axis < dimension && !order; axis++)
        order = ascending(&first[axis], &second[axis]);
    return order;
}

int main(int argc, char **argv) {
    FILE *problem = argc == 3 ? fopen(argv[1], "r") : NULL;
    FILE *solution = problem ? fopen(argv[2], "w") : NULL;
    if (!solution) {
        fprintf(stderr, "usage: %s PROBLEM.txt SOLUTION.txt\n", argv[0]);
        return 2;
    }
    long sites, one;
    double *count = read_array(problem, "electrons", &one, &one);
    if (!count) {
        fprintf(solution, "declined it is for the Coulomb cost\n");
        return fclose(solution) != 0;
    }
    long electrons = (long)count[0];
    double *masses = read_array(problem, "masses", &sites, &one);
    points = read_array(problem, "points", &sites, &dimension);

    long *order = malloc(sizeof(long) * sites);
    for (long i = 0; i < sites; i++) order[i] = i;
    qsort(order, sites, sizeof(long), along_x);

    /* At the phase t, electron j is at the cumulative mass (j + t) / N. A new configuration begins
     * at each phase where one of them crosses the end of a site. */
    double *ends = malloc(sizeof(double) * sites), *phases = malloc(sizeof(double) * (sites + 1));
    double total = 0;
    for (long i = 0; i < sites; i++) {
        ends[i] = total += electrons * masses[order[i]];
        phases[i] = i < sites - 1 ? total - (long)total : 0;
    }
    phases[sites] = 1;
    qsort(phases, sites + 1, sizeof(double), ascending);

    long *places = calloc(electrons, sizeof(long));
    fprintf(solution, "configurations %ld %ld\n", sites, electrons);
    for (long m = 0; m < sites; m++)
        for (long j = 0; j < electrons; j++) {
            double mass = j + (phases[m] + phases[m + 1]) / 2;
            while (places[j] < sites - 1 && ends[places[j]] <= mass) places[j]++;
            fprintf(solution, "%ld%c", order[places[j]], j < electrons - 1 ? ' ' : '\n');
        }
    fprintf(solution, "weights %ld 1\n", sites);
    for (long m = 0; m < sites; m++) fprintf(solution, "%.17g\n", phases[m + 1] - phases[m]);
    return fclose(solution) != 0;
}
