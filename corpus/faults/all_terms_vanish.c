// cortado optimize --mode fast --target portable
void shared_symbol ( double * restrict a , const double * b , const double * c , const double * d ) {
for ( int j = 0 ; j < 6 ; ++ j ) for ( int i = 0 ; i < 5 ; ++ i ) a [ 5 * j + i ] -= b [ j ] * c [ i ] + b [ j ] * d [ i ] ;
for ( int j = 0 ; j < 6 ; ++ j ) for ( int i = 0 ; i < 5 ; ++ i ) a [ 5 * j + i ] += b [ j ] * c [ i ] + b [ j ] * d [ i ] ;
}
