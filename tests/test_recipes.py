"""Each recipe in the docs reads a file with its publisher's headings. The rows are invented."""

import re
import shlex

import pytest

from epitravel._paths import BOOK

PAGE = (BOOK / "docs" / "input-formats.md").read_text(encoding="utf-8")
RECIPES = dict(re.findall(r"^\| (.+) \| `(--\w+ FILE.*)` \|$", PAGE, re.MULTILINE))
# The file's lines, then the one row that it gives.
SAMPLES = {
    "JHU, global or US, wide or long": [
        "FIPS,Admin2,Province_State,Country_Region,Combined_Key,3/23/20",
        '1.0,Pike,Vale,US,"Pike, Vale, US",5',
        ',Unassigned,Vale,US,"Unassigned, Vale, US",1',
        '2020-03-23,"Pike, Vale, US",5',
    ],
    "New York Times, counties": [
        "date,county,state,fips,cases,deaths",
        "2020-03-23,Pike,Vale,01001,5,0",
        "2020-03-23,Unknown,Vale,,1,0",
        '2020-03-23,"Pike, Vale",5',
    ],
    "WHO, COVID-19": [
        "Date_reported,Country_code,Country,WHO_region,New_cases,Cumulative_cases",
        "2020-03-23,NA,Varro,AFRO,,5",
        "2020-03-23,Varro,5",
    ],
    "Our World in Data": [
        "iso_code,continent,location,date,total_cases,new_cases",
        "VAR,Asia,Varro,2020-03-23,5.0,2.0",
        "OWID_WRL,,World,2020-03-23,9.0,3.0",
        "2020-03-23,Varro,5",
    ],
    "ECDC, daily": [
        "dateRep,day,month,year,cases,deaths,countriesAndTerritories",
        "23/03/2020,23,3,2020,5,0,Varro",
        "2020-03-23,Varro,5",
    ],
    "ECDC, weekly": [
        "country,indicator,weekly_count,year_week",
        "Varro,cases,5,2020-13",
        "Varro,deaths,1,2020-13",
        "Europe (total),cases,9,2020-13",
        "2020-03-23,Varro,5",
    ],
    "RKI, districts": [
        "IdLandkreis,Altersgruppe,Geschlecht,Meldedatum,NeuerFall,AnzahlFall",
        "1001,A15-A34,M,2020-03-23,0,2",
        "1001,A35-A59,W,2020-03-23,1,3",
        "1001,A60-A79,W,2020-03-23,-1,-1",
        "2020-03-23,1001,5",
    ],
    "Italy's Civil Protection, provinces": [
        "data,denominazione_provincia,sigla_provincia,totale_casi",
        "2020-03-23T17:00:00,Varro,NA,5",
        "2020-03-23T17:00:00,In fase di definizione,,1",
        "2020-03-23,NA,5",
    ],
    "A line list": [
        "id,date_onset,district",
        "1,2020-03-23,Pike",
        "2,2020-03-23,Pike",
        "2020-03-23,Pike,2",
    ],
    "FluSight, hospital admissions": [
        "date,location,location_name,value,weekly_rate",
        "2024-01-06,01,Varro,5,0.1",
        "2024-01-06,US,US,9,0.1",
        "2024-01-06,01,5",
    ],
    "Eurostat, monthly air passengers": [
        "freq,unit,tra_meas,partner,geo\\TIME_PERIOD\t2020 \t2020-Q1 \t2020-03 ",
        "A,PAS,PAS_CRD_DEP,XB,XA\t700 \t: \t: ",
        "M,PAS,PAS_CRD_DEP,XB,XA\t: \t: \t62 p",
        "M,PAS,PAS_CRD_DEP,EU27_2020,XA\t: \t: \t99 ",
        "M,FLIGHT,CAF_PAS_DEP,XB,XA\t: \t: \t4 ",
        "\n".join(f"XA,XB,2,2020-03-{day:02}" for day in range(1, 32)),
    ],
    "World Bank, populations": [
        '"Data Source","World Development Indicators",',
        "",
        '"Country Name","Country Code","Indicator Name","2022","2023",',
        '"Varro","VAR","Population, total","","5000",',
        "Varro,5000",
    ],
    "GeoDS, US mobility": ["geoid_o,geoid_d,visitor_flows,pop_flows", "01,02,1,9.0", "01,02,9"],
    "Census commuting": ["Flow,From,To", "2,X1,X2", "3,X1,X2", "X1,X2,5"],
    "A year's passengers from one country": ["country,passengers", "Varro,730", "India,Varro,2"],
}


@pytest.mark.parametrize("source", sorted(RECIPES.keys() | SAMPLES.keys()))
def test_recipe(run, save, source):
    *lines, expected = SAMPLES[source]
    flag, _, *options = shlex.split(RECIPES[source])
    status, out, err = run("read", flag, save("\n".join(lines)), *options)
    assert (status, out.splitlines()[1:]) == (0, expected.splitlines()), err
