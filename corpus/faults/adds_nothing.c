// cortado optimize --mode paper --target portable
# define POINTS 3 
# define DOFS 8 
void zero_columns ( double A [ DOFS ] [ DOFS ] , const double * weight ) {
size_t q , i , j ;
for ( q = 0 ; q < POINTS ; q ++ ) for ( i = 0 ; i <= DOFS - 1 ; i += 1 ) for ( j = 0 ; j < DOFS ; j ++ ) A [ i ] [ j ] = A [ i ] [ j ];
}
