export const artists = 275;
export const tracks = 3503;
const albums = 347;

/** Made-up rows in the shape and number of the Chinook sample database's music tables. */
export const chinookSql = `
  create table artist (artist_id int primary key, name varchar(120));
  create table genre (genre_id int primary key, name varchar(120));
  create table media_type (media_type_id int primary key, name varchar(120));
  create table album (
    album_id int primary key, title varchar(160) not null, artist_id int not null references artist
  );
  create table track (
    track_id int primary key, name varchar(200) not null, album_id int references album,
    media_type_id int not null references media_type, genre_id int references genre, composer varchar(220),
    milliseconds int not null, bytes int, unit_price numeric(10, 2) not null
  );
  create index on album (artist_id);
  create index on track (album_id);
  create index on track (genre_id);
  create index on track (media_type_id);

  insert into artist select n, 'Artist ' || left(md5('a' || n), 12) from generate_series(1, ${artists}) n;
  insert into genre select n, 'Genre ' || n from generate_series(1, 25) n;
  insert into media_type select n, 'Format ' || n from generate_series(1, 5) n;
  insert into album select n, 'Album ' || left(md5('b' || n), 16), 1 + abs(hashint4(n) % ${artists})
    from generate_series(1, ${albums}) n;
  insert into track
    select n, 'Track ' || left(md5('t' || n), 10), 1 + (n - 1) * ${albums} / ${tracks}, 1 + n % 5, 1 + n % 25,
      case when n % 4 > 0 then 'Composer ' || left(md5('c' || n), 14) end,
      120000 + n * 37, 4000000 + n * 991, case when n % 16 = 0 then 1.99 else 0.99 end
    from generate_series(1, ${tracks}) n;`;
